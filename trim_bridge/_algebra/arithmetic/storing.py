"""Arrays in a checkpoint: their bytes, in base 64. ``kind`` is a dtype with its byte order, such as "<i8"."""

from binascii import a2b_base64, b2a_base64

import numpy as np

from .batches import Array


def to_text(array: Array, kind: str) -> str:
    return b2a_base64(array.astype(kind).tobytes(), newline=False).decode()


def from_text(text: str, kind: str) -> Array:
    return np.frombuffer(a2b_base64(text), dtype=kind)
