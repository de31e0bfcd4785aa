"""The main files that earlier releases wrote, in the terms of today's records. All have format version 1."""

from typing import Any


def migrated(saved: dict[str, Any]) -> dict[str, Any]:
    state = dict(saved)
    # e445f2d and adbd87a worked on a system as it was typed.
    state.setdefault("is_simplified", not saved)
    # They also kept all primes here, as residues modulo their product.
    if "residues" in state:
        state["first_image"] = [state.pop("residues"), state.pop("modulus", None)]
    return state
