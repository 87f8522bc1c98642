"""`latgauss sample`."""

from typing import Annotated

import typer

from . import _options
from ._terminal import note


def command(
    basis: _options.Basis,
    sigma: _options.Sigma,
    center: _options.Center = None,
    size: Annotated[int, typer.Option(help="The number of draws.")] = 1000,
    method: Annotated[str, typer.Option(help="A sampler, such as gibbs:thin=5.")] = "auto",
    coefficients: _options.Coefficients = False,
    seed: _options.Seed = None,
    threads: _options.Threads = None,
    out: _options.Out = None,
    plot: _options.Plot = None,
    rows: _options.Rows = None,
    header: _options.Header = None,
    index: _options.Index = None,
    decimal: _options.DecimalMark = None,
    batch: _options.BatchAxis = None,
) -> None:
    """Draw from a lattice Gaussian, one point on each line. --plot needs a 2-D lattice."""
    from ..experiments._law import PlaneLaw
    from ..files.arrays import check_output, write_arrays
    from ..plots.canvas import check_plot
    from ..sampling import sample
    from ._inputs import Inputs

    check_output(out)
    if plot:
        check_plot(plot)
    inputs = Inputs(header, index, decimal, batch)
    lattice = inputs.lattice(basis, rows)
    centre = None if center is None else inputs.vectors(center, lattice.dimension)
    law = PlaneLaw.of(lattice, sigma, centre) if plot else None
    draws = sample(lattice, sigma, centre, size, method=method, seed=seed, threads=threads)
    quality = "exact" if draws.exact else f"not exact, ESS {draws.ess:.0f}, R-hat {draws.rhat:.3f}"
    note(f"method {draws.method} ({draws.reason}): {quality}, acceptance {draws.acceptance:.3g}")
    names = ("coefficients", "points") if coefficients else ("points", "coefficients")
    write_arrays(out, {name: getattr(draws, name) for name in names}, inputs.bracketed)
    if law and plot:
        law.plot(plot, draws)
