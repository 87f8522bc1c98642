"""`latgauss mixing`."""

from typing import Annotated

import typer

from . import _options
from ._terminal import note, print_table


def command(
    basis: _options.Basis,
    sigma: _options.Sigma,
    center: _options.Center = None,
    sweeps: Annotated[int, typer.Option(help="For each of 16 chains.")] = 2000,
    seed: _options.Seed = None,
    threads: _options.Threads = None,
    plot: _options.Plot = None,
    rows: _options.Rows = None,
    header: _options.Header = None,
    index: _options.Index = None,
    decimal: _options.DecimalMark = None,
) -> None:
    """Compare the Gibbs sampler's mixing before and after LLL reduction."""
    from ..experiments._mixing import compare_mixing, plot_mixing
    from ..plots.canvas import check_plot
    from ._inputs import Inputs

    if plot:
        check_plot(plot)
    inputs = Inputs(header, index, decimal)
    lattice = inputs.lattice(basis, rows)
    centre = None if center is None else inputs.vectors(center, lattice.dimension)
    results = compare_mixing(lattice, sigma, centre, sweeps, seed, threads)
    measures = {
        "orthogonality defect": "defect",
        "largest correlation (continuous)": "correlation",
        "rate, predicted (continuous)": "predicted_rate",
        "rate, exact": "exact_rate",
        "rate, from samples": "estimated_rate",
        f"ESS of {16 * sweeps} draws": "ess",
        "R-hat": "rhat",
    }
    table = [
        [
            label,
            *(
                "too large" if (value := getattr(r, name)) is None else f"{value:.5g}"
                for r in results
            ),
        ]
        for label, name in measures.items()
    ]
    print_table(["basis", *(r.basis for r in results)], table)
    for result in results:
        if not result.trusted:
            note(f"warning: the chains in the basis {result.basis} did not converge")
    if plot:
        plot_mixing(plot, results, f"Gibbs sampling in dimension {lattice.rank}, sigma = {sigma:g}")
