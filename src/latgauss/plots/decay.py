"""How fast a chain forgets."""

from collections.abc import Mapping

import numpy as np

from .._types import Floats
from ..files.write import PathLike
from .canvas import literal, new_figure, save, series_style


def plot_decay(
    path: PathLike,
    autocorrelations: Mapping[str, Floats],
    distances: Mapping[str, Floats],
    title: str,
) -> None:
    """A panel of autocorrelations, and one of total-variation distances if there are any."""
    figure, panels = new_figure(2 if distances else 1, 9.2 if distances else 6.0, 4.0)
    for index, (label, values) in enumerate(autocorrelations.items()):
        panels[0].plot(values, label=label, markevery=5, **series_style(index))
    panels[0].set(
        xlabel="Lag (sweeps)", ylabel="Autocorrelation of the slowest coordinate", ylim=(-0.1, 1.05)
    )
    for index, values in enumerate(distances.values()):
        panels[1].semilogy(np.maximum(values, 1e-20), markevery=5, **series_style(index))
        panels[1].set(
            xlabel="Sweeps from Babai's point",
            ylabel="Total variation distance (exact)",
            ylim=(1e-8, 2),
        )
    figure.suptitle(literal(title), fontsize=10)
    figure.legend(loc="outside lower center", ncols=2, frameon=False)
    save(figure, path)
