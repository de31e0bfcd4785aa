"""The colours of every picture."""

INK = "#1f2d3d"
FAINT = "#8a949e"
TERM = "#c2410c"
FILL = "#6baed6"
_HEAVIER = ("#e6550d", "#31a354", "#756bb1", "#c51b8a")


def colour(multiplicity: int) -> str:
    return FILL if multiplicity == 1 else _HEAVIER[(multiplicity - 2) % len(_HEAVIER)]


def curve_colour(number: int) -> str:
    """The colour of one of several curves in one picture. None of them is that of the points on top."""
    return (INK, "#2b7bba", *_HEAVIER[1:])[number % 5]
