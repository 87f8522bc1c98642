"""`latgauss sample`."""

from typing import Annotated

import typer

from . import _options
from ._terminal import note


def command(
    basis: _options.Basis,
    sigma: Annotated[float, typer.Option(help="The width; cryptographers' s is sqrt(2 pi) sigma.")],
    center: Annotated[
        str | None, typer.Option(help="File with the centre. Default: the origin.")
    ] = None,
    size: Annotated[int, typer.Option(help="The number of draws.")] = 1000,
    method: Annotated[str, typer.Option(help="A sampler, such as gibbs:thin=5.")] = "gibbs",
    rows: _options.Rows = False,
    coefficients: _options.Coefficients = False,
    seed: _options.Seed = None,
    threads: _options.Threads = None,
    out: _options.Out = None,
) -> None:
    """Draw from a lattice Gaussian, one point on each line."""
    from ..files.arrays import check_output, write_arrays
    from ..sampling import sample
    from ._inputs import read_lattice, read_vectors

    check_output(out)
    lattice = read_lattice(basis, rows)
    centre = None if center is None else read_vectors(center, lattice.dimension)
    draws = sample(lattice, sigma, centre, size, method=method, seed=seed, threads=threads)
    note(f"{draws.method}: ESS {draws.ess:.0f}, R-hat {draws.rhat:.3f}")
    names = ("coefficients", "points") if coefficients else ("points", "coefficients")
    write_arrays(out, {name: getattr(draws, name) for name in names})
