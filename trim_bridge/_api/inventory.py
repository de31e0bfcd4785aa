"""Which engines are installed."""

from dataclasses import dataclass

from trim_adapters import registry
from trim_adapters.contracts import available

from .._core.errors import EngineError


@dataclass(frozen=True)
class Engine:
    """``version`` is None where the engine cannot be used, and ``problem`` then says why."""

    name: str
    version: str | None
    problem: str | None
    role: str
    install: str
    licence: str


def _status(name: str) -> Engine:
    engine = registry.engine(name)
    version, problem = None, None
    try:
        version, problem = (engine.version(), None) if available(engine) else (None, "not installed")
    except (EngineError, ImportError) as error:
        problem = f"does not start: {error}"
    return Engine(name, version, problem, *engine.ABOUT[1:])


def engines() -> tuple[Engine, ...]:
    """Every engine, with its version, its role and how to install it.

    >>> import trim_bridge
    >>> [engine.name for engine in trim_bridge.engines() if "volumes" in engine.role]
    ['normaliz', 'phcpy', 'phc', 'gfan']
    """
    return tuple(map(_status, registry.ALL_ENGINES))
