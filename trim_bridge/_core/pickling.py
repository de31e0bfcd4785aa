"""Results pickle through their stored form, so a pickle names no private class and opens in every later release."""

from importlib import import_module
from typing import Any, Self


class PicklesAsText:
    """The base of the results. They are immutable, so a copy is the result itself."""

    def _stored_sections(self) -> str | None:
        """What ``dumps`` must show for nothing to be lost."""
        return None

    def __reduce__(self) -> tuple[Any, ...]:
        package = import_module("trim_bridge")
        return package.loads, (package.dumps(self, "json", show=self._stored_sections()),)

    def __copy__(self) -> Self:
        return self

    def __deepcopy__(self, memo: object) -> Self:
        return self
