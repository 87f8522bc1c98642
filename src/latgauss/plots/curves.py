"""Rates against signal-to-noise ratio."""

import textwrap
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from .._types import Floats
from ..files.write import PathLike
from .canvas import literal, new_figure, save, series_style


@dataclass(frozen=True)
class Curve:
    """Estimates with their intervals."""

    label: str
    x: Floats
    rate: Floats
    low: Floats
    high: Floats


def plot_curves(
    path: PathLike,
    curves: Sequence[Curve],
    title: str,
    x_label: str,
    y_label: str,
    log: bool = True,
) -> None:
    """On a log axis, a rate of zero is drawn as its upper bound, with an open triangle."""
    from matplotlib.lines import Line2D

    long_labels = max(len(curve.label) for curve in curves) > 24
    columns = 1 if long_labels and len(curves) < 4 else 2 if long_labels else 3
    figure, (axes,) = new_figure(height=4.4 + 0.22 * (len(curves) // columns + 1))
    handles, labels, bounded = [], [], False
    for index, curve in enumerate(curves):
        style = series_style(index)
        seen = curve.rate > 0 if log else np.ones(len(curve.x), bool)
        rate = np.where(seen, curve.rate, np.nan)
        errors = np.maximum([rate - curve.low, curve.high - rate], 0)
        axes.errorbar(curve.x, rate, errors, capsize=2.5, elinewidth=0.9, **style)
        axes.plot(
            curve.x[~seen],
            curve.high[~seen],
            "v",
            color=style["color"],
            fillstyle="none",
            markersize=7 + 2 * (index % 3),
        )
        bounded |= not seen.all()
        handles.append(Line2D([], [], **style))
        labels.append(literal("\n".join(textwrap.wrap(curve.label, 44, max_lines=3))))
    if bounded:
        handles.append(Line2D([], [], color="0.3", marker="v", fillstyle="none", linestyle=""))
        labels.append("no errors: upper bound")
    if log:
        axes.set_yscale("log")
        axes.grid(which="minor", axis="y", color="0.95", linewidth=0.5)
    axes.set(xlabel=x_label, ylabel=y_label)
    axes.set_title(literal(textwrap.fill(title, 76)), fontsize=10)
    figure.legend(
        handles, labels, loc="outside lower center", ncols=columns, frameon=False, fontsize=9
    )
    save(figure, path)
