"""A two-dimensional lattice Gaussian beside its samples."""

import numpy as np

from .._types import Floats
from ..files.write import PathLike
from .canvas import COLOURS, literal, new_figure, save


def plot_law(
    path: PathLike,
    points: Floats,
    probabilities: Floats,
    frequencies: Floats,
    centre: Floats,
    title: str,
) -> None:
    """Two panels on one scale, with a disc at each point whose area is its share."""
    from matplotlib.collections import EllipseCollection

    figure, panels = new_figure(2, 9.0, 4.9)
    gaps = np.linalg.norm(points - points[0], axis=1)
    spacing = gaps[gaps > 0].min() if len(points) > 1 else 1.0
    top = max(probabilities.max(), frequencies.max())
    reach = (
        max(abs(points[probabilities >= 1e-3 * probabilities.max()] - centre).max(), spacing)
        + spacing / 2
    )
    for panel, shares, name in zip(
        panels, (probabilities, frequencies), ("The law", "The samples"), strict=True
    ):
        widths = 0.9 * spacing * np.sqrt(shares / top)
        discs = EllipseCollection(
            widths,
            widths,
            0,
            units="xy",
            offsets=points,
            offset_transform=panel.transData,
            facecolors=COLOURS[0],
            alpha=0.75,
        )
        panel.add_collection(discs)
        if len(points) < 2000:
            panel.plot(*points.T, ".", color="0.25", markersize=2, label="lattice point")
        panel.plot(*centre, "x", color=COLOURS[1], markersize=9, markeredgewidth=2, label="centre")
        panel.set(title=name, aspect="equal", xlabel="$v_1$", ylabel="$v_2$")
        panel.set(
            xlim=(centre[0] - reach, centre[0] + reach), ylim=(centre[1] - reach, centre[1] + reach)
        )
    handles, labels = panels[0].get_legend_handles_labels()
    figure.legend(handles, labels, loc="outside lower center", ncols=2, frameon=False)
    figure.suptitle(
        literal(f"{title}\nA disc's area is its share; the largest is {top:.3g}"), fontsize=10
    )
    save(figure, path)
