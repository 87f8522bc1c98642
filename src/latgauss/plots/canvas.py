"""The look that all plots share, and saving them. Nothing here touches pyplot's global state."""

import os
import warnings
from pathlib import Path
from typing import TYPE_CHECKING, Any

from .._errors import InputError
from .._text import printable
from ..files.write import PathLike, atomically, check_writable

if TYPE_CHECKING:
    from matplotlib.axes import Axes
    from matplotlib.figure import Figure

# Okabe and Ito's colours, which stay distinct under the common kinds of colour blindness.
COLOURS = ("#0072B2", "#D55E00", "#009E73", "#CC79A7", "#E69F00", "#56B4E9", "#000000")
_MARKERS = "os^DPX*<>hp"
_LINES = ("-", "--", "-.")
FORMATS = ("png", "svg", "pdf")


def series_style(index: int) -> dict[str, Any]:
    """Colour, marker and line for the series with this number."""
    return {
        "color": COLOURS[index % len(COLOURS)],
        "marker": _MARKERS[index % len(_MARKERS)],
        "linestyle": _LINES[index // len(COLOURS) % len(_LINES)],
        "markersize": 5.5,
        "linewidth": 1.4,
    }


def literal(text: str) -> str:
    """A user's text, kept from being read as a formula."""
    return printable(text).replace("$", r"\$")


def new_figure(
    panels: int = 1, width: float = 6.4, height: float = 4.6
) -> "tuple[Figure, list[Axes]]":
    """A figure with a row of gridded panels."""
    from matplotlib.figure import Figure

    figure = Figure(figsize=(width, height), layout="constrained")
    axes = list(figure.subplots(1, panels, squeeze=False)[0])
    for panel in axes:
        panel.grid(color="0.88", linewidth=0.6)
        panel.set_axisbelow(True)
    return figure, axes


def _format(path: PathLike) -> str:
    kind = Path(path).suffix.lower().lstrip(".")
    if kind not in FORMATS:
        raise InputError(
            f"cannot plot to {os.fspath(path)}: the name must end in .png, .svg or .pdf"
        )
    return kind


def check_plot(path: PathLike) -> None:
    """Fail before the work if a plot could not be saved here."""
    _format(path)
    check_writable(path)


def save(figure: "Figure", path: PathLike) -> None:
    """Write a PNG, SVG or PDF file."""
    kind = _format(path)
    with atomically(path) as file, warnings.catch_warnings():
        warnings.filterwarnings("ignore", "Glyph .* missing from")
        figure.savefig(file, format=kind, dpi=160)
