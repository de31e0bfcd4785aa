"""Writing a file so that it is either whole or as it was."""

import os
import stat
from collections.abc import Iterable, Iterator
from contextlib import contextmanager, suppress
from typing import BinaryIO

from .._core.errors import InputError, shown


def path_of(given: object, name: str) -> str:
    """The text of a path that a caller passed."""
    path = os.fsdecode(given) if isinstance(given, str | bytes | os.PathLike) else ""
    if not path or "\0" in path:
        raise InputError(f"{name} must be a path, not {shown(given)}")
    return path


def check_writable(path: str) -> None:
    """Fail now, rather than after long work, where the file cannot be made."""
    if os.path.isdir(path):
        raise InputError(f"cannot write {path}: it is a folder")
    if not os.path.exists(path) and not os.path.isdir(os.path.dirname(os.path.realpath(path))):
        raise InputError(f"cannot write {path}: its folder does not exist")


@contextmanager
def opened_atomically(path: str) -> Iterator[BinaryIO]:
    """Write beside the target, then rename. A link keeps its target, and a file its permissions."""
    target = os.path.realpath(path)
    draft = os.path.join(os.path.dirname(target), f".trim-bridge-{os.urandom(6).hex()}.tmp")
    try:
        mode = os.stat(path).st_mode if os.path.exists(path) else None
        if mode is not None and not stat.S_ISREG(mode):  # a device or a pipe cannot be replaced
            with open(path, "wb") as stream:
                yield stream
            return
        with open(draft, "xb") as file:
            yield file
            file.flush()
            os.fsync(file.fileno())
        if mode is not None:
            os.chmod(draft, stat.S_IMODE(mode))
        os.replace(draft, target)
    except OSError as error:
        raise InputError(f"cannot write {path}: {error.strerror}") from None
    finally:
        with suppress(OSError):
            os.unlink(draft)


def write_atomically(path: str, pieces: Iterable[bytes]) -> None:
    with opened_atomically(path) as file:
        file.writelines(pieces)
