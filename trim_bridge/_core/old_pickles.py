"""A pickle names the module of each class in it. This lets the names that released pickles hold be imported."""

import sys
from importlib import import_module
from importlib.machinery import ModuleSpec
from types import ModuleType

# Each folder of an earlier release that held classes of results, and where its modules are today.
_MOVED = {
    "_supports": "_geometry.supports",
    "_symmetry": "_geometry.symmetry",
    "_cycles": "_geometry.cycles",
    "_oracles": "_geometry.oracles",
    "_polytopes": "_geometry.polytopes",
    "_equations": "_algebra.results",
}


def _todays_name(name: str) -> str | None:
    parts = name.split(".")
    if len(parts) < 2 or parts[0] != "trim_bridge" or parts[1] not in _MOVED:
        return None
    return ".".join([parts[0], _MOVED[parts[1]], *parts[2:]])


class _MovedModules:
    """A finder and loader for Python's import system. An old name gives a copy of today's module."""

    def find_spec(self, name: str, path: object = None, target: object = None) -> ModuleSpec | None:
        if _todays_name(name) is None:
            return None
        return ModuleSpec(name, self, is_package=True)  # type: ignore[arg-type]

    def create_module(self, spec: ModuleSpec) -> None:
        return None

    def exec_module(self, module: ModuleType) -> None:
        today = import_module(str(_todays_name(module.__name__)))
        vars(module).update({key: value for key, value in vars(today).items() if not key.startswith("__")})
        if module.__name__ == "trim_bridge._equations.equation":
            vars(module)["Ideal"] = import_module("trim_bridge._algebra.results.others").Ideal


def find_moved_modules() -> None:
    sys.meta_path.append(_MovedModules())
