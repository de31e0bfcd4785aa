"""What the pipeline may ask of an engine. An adapter module is itself the engine value."""

import os
from collections.abc import Sequence
from typing import NamedTuple, Protocol

Vector = tuple[int, ...]
Rows = Sequence[Sequence[int]]


class TrimBridgeError(Exception):
    """The base of every error that trim-bridge raises."""


class EngineError(TrimBridgeError):
    """An engine is missing, crashed, passed its time limit or gave an unreadable answer."""


class About(NamedTuple):
    """What a user needs to know to decide whether to install an engine."""

    name: str
    role: str
    install: str
    licence: str


class Engine(Protocol):
    ABOUT: About

    def installed(self) -> bool:
        """Whether the engine is there. Cheap: it starts and imports nothing."""

    def version(self) -> str:
        """Load the engine and ask it."""


class HullEngine(Engine, Protocol):
    def facet_normals(self, generators: Rows, threads: int = 1) -> list[Vector]:
        """The primitive inner facet normals of a cone whose generators span the whole space."""


class MixedVolumeEngine(Engine, Protocol):
    def in_safe_range(self, supports: Sequence[Rows]) -> bool:
        """Whether the engine's answer on these supports can be trusted."""

    def mixed_volume(self, supports: Sequence[Rows], seconds: float, threads: int = 1) -> int:
        """The mixed volume of n supports in Z^n, normalized to 1 on n unit simplices."""


def available(engine: Engine) -> bool:
    """Whether an engine is installed, and not named in the variable ``TRIM_BRIDGE_HIDE``."""
    return engine.ABOUT.name not in os.environ.get("TRIM_BRIDGE_HIDE", "").split(",") and engine.installed()


def require(engine: Engine) -> None:
    if not available(engine):
        raise EngineError(f"{engine.ABOUT.name} is not installed. To install it: {engine.ABOUT.install}")
