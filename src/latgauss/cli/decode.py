"""`latgauss decode`."""

from typing import Annotated

import typer

from . import _options
from ._terminal import note


def command(
    basis: _options.Basis,
    target: Annotated[str, typer.Argument(help="File with a target, or one in each row.")],
    method: Annotated[str, typer.Option(help="A decoder, such as gibbs:sweeps=100.")] = "gibbs",
    rows: _options.Rows = False,
    coefficients: _options.Coefficients = False,
    seed: _options.Seed = None,
    threads: _options.Threads = None,
    out: _options.Out = None,
) -> None:
    """Find the lattice point closest to each target."""
    import numpy as np

    from ..decoding import closest_vector
    from ..files.arrays import check_output, write_arrays
    from ._inputs import read_lattice, read_vectors

    check_output(out)
    lattice = read_lattice(basis, rows)
    found = closest_vector(
        lattice, read_vectors(target, lattice.dimension), method=method, seed=seed, threads=threads
    )
    note(f"{found.method}: {np.sum(found.certified)} of {np.size(found.certified)} certified")
    names = ("coefficients", "point") if coefficients else ("point", "coefficients")
    write_arrays(
        out, {name: np.asarray(getattr(found, name)) for name in (*names, "distance", "certified")}
    )
