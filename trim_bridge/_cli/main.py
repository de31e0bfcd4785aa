"""The entry points: ``trim-bridge``, and the three script names of the paper."""

import gc
import os
import sys
from collections.abc import Callable
from contextlib import ExitStack, closing, suppress
from functools import partial
from typing import Any, NoReturn

import trim_bridge

from .._core.errors import EngineError, InputError, TrimBridgeError
from .._core.numerals import to_json
from .._formats.writers import FORMAT_VERSION, dumps, section_names
from .._jobs.files import check_writable, write_atomically
from .._jobs.machine import all_cores
from .._jobs.progress import ERASE_LINE, Progress
from .._jobs.report import print_with
from .._text.source import Source, from_path
from .arguments import COMMANDS, parse
from .supervisor import supervise

_PAPER_SECTIONS = "vertices,facets,f-vector,lattice-points,count"
_OBJECTS_PER_COLLECTION = 10**6  # the work makes millions of tuples, and next to no reference cycles

Render = Callable[[Any, list[Source], str, str | None], str]


def _render(result: Any, sources: list[Source], format: str, show: str | None) -> str:
    if not isinstance(result, tuple):
        return dumps(result, format, show=show)
    if format == "json":
        return to_json({"type": "engines", "format_version": FORMAT_VERSION, "engines": list(map(vars, result))})
    return "".join(
        f"{e.name:9} {e.version or e.problem}\n{'':9} role: {e.role}\n{'':9} install: {e.install}\n" for e in result
    )


def _print(text: str, path: str | None) -> None:
    if path not in (None, "-"):
        write_atomically(str(path), [text.encode()])
        return
    data = memoryview(text.encode())
    try:
        while data:
            data = data[os.write(1, data) :]
    except BrokenPipeError:
        pass  # the reader has all that it wants
    except OSError as error:
        raise InputError(f"cannot write the result: {error.strerror}") from None


def _tell(message: str) -> None:
    with suppress(OSError):
        os.write(2, f"{ERASE_LINE * os.isatty(2)}trim-bridge: {message}\n".encode(errors="backslashreplace"))


def _execute(given: dict[str, Any], render: Render) -> int:
    name = given.pop("command")
    command, quiet = COMMANDS[name], given.pop("quiet", False)
    verbose = given.pop("verbose")
    print_with(_tell if verbose or not quiet else lambda _: None, verbose=verbose)
    format, show = given.pop("format", "text"), given.pop("show", None)
    output, picture = given.pop("output", None), given.pop("plot", None)
    paths = [given.pop(f"file{k}") for k in range(len(command.files.split()))]
    if paths.count("-") > 1:
        raise InputError("only one file can be standard input")
    if show is not None:
        section_names(show)
    for path in (output, picture):
        if path not in (None, "-"):
            check_writable(path)
    sources: list[Any] = list(map(from_path, paths))
    if name == "plot":
        trim_bridge.plot(sources[0], output, **given)
        return 0
    if picture:
        from .._pictures.plot import format_for

        format_for(picture)
    if isinstance(given.get("fan"), str):
        given["fan"] = from_path(given["fan"])
    if format == "gfan" and "fan" in command.flags:
        given["fan"] = True
    with ExitStack() as stack:
        if address := given.pop("scheduler", None):
            from .cluster import connected

            given = stack.enter_context(connected(address)) | given
        if sources:
            given = {"jobs": all_cores(), "progress": not quiet} | given
        result = getattr(trim_bridge, command.function)(*sources, **given)
    with closing(Progress(not quiet)) as progress, progress.stage("measuring the result"):
        text = render(result, sources, format, show)
    _print(text, output)
    if picture:
        trim_bridge.plot(result, picture, inputs=sources[0])
    return int(name == "compare-gfan" and not result.equal)


def _reported(given: dict[str, Any], render: Render) -> int:
    try:
        return _execute(given, render)
    except TrimBridgeError as error:
        message, status = str(error), 3 if isinstance(error, EngineError) else 2
    except MemoryError:
        message, status = "the work is past the limit of this machine's memory", 2
    _tell(f"error: {message}")
    return status


def _start(argv: list[str], render: Render = _render) -> NoReturn:
    os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")  # our products are small, and --jobs owns the cores
    gc.set_threshold(_OBJECTS_PER_COLLECTION)
    supervise(partial(_reported, parse(argv), render))


def main() -> NoReturn:
    _start(sys.argv[1:])


def trim_script() -> NoReturn:
    _start(["implicitize", "--show", _PAPER_SECTIONS, *sys.argv[1:]])


def trci_script() -> NoReturn:
    def render(fan: Any, sources: list[Source], format: str, show: str | None) -> str:
        """A square system ends with its mixed volume, even where that is zero and the fan is empty."""
        from .._text.polynomials import parse_system

        square = format == "text" and len(parse_system(sources[0]).entries) == fan.ambient_dim
        return dumps(fan, format, show=show) + ("\n" + dumps(sum(fan.multiplicities)) if square else "")

    _start(["trci", *sys.argv[1:]], render)


def project_script() -> NoReturn:
    _start(["project", *sys.argv[1:]])
