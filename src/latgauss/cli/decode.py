"""`latgauss decode`."""

from typing import Annotated

import typer

from .._errors import InputError
from . import _options
from ._terminal import note


def command(
    basis: _options.Basis = "-",
    target: Annotated[
        str | None,
        typer.Argument(
            help="A file of targets, or numbers like 0.5,2. Default: what follows the basis."
        ),
    ] = None,
    method: Annotated[str, typer.Option(help="A decoder, such as gibbs:sweeps=100.")] = "auto",
    count: Annotated[
        int | None, typer.Option("--count", "-k", help="List this many closest points.")
    ] = None,
    shortest: Annotated[
        bool, typer.Option("--shortest", help="Find a shortest vector instead.")
    ] = False,
    time_limit: _options.TimeLimit = 10.0,
    coefficients: _options.Coefficients = False,
    seed: _options.Seed = None,
    threads: _options.Threads = None,
    out: _options.Out = None,
    rows: _options.Rows = None,
    header: _options.Header = None,
    index: _options.Index = None,
    decimal: _options.DecimalMark = None,
    batch: _options.BatchAxis = None,
) -> None:
    """Find the lattice point closest to each target. Brackets are answered in brackets."""
    import numpy as np

    from ..decoding import closest_vector, closest_vectors, shortest_vector
    from ..files.arrays import check_output, write_arrays
    from ._inputs import Inputs

    if (shortest and (target or count is not None)) or (
        (shortest or count is not None) and method not in ("auto", "exact")
    ):
        raise InputError("--shortest takes no target and no --count, and neither takes a --method")
    check_output(out)
    inputs = Inputs(header, index, decimal, batch)
    lattice = inputs.lattice(basis, rows, trailer=target is None and not shortest)
    targets = inputs.trailer if target is None else inputs.vectors(target, lattice.dimension)
    if shortest:
        found = shortest_vector(lattice, time_limit=time_limit, threads=threads)
    elif targets is None:
        raise InputError(
            "give a target, as a second argument or in brackets after the basis; or say --shortest"
        )
    elif count is not None:
        found = closest_vectors(lattice, targets, count, time_limit=time_limit, threads=threads)
    else:
        found = closest_vector(
            lattice, targets, method=method, time_limit=time_limit, seed=seed, threads=threads
        )

    if np.size(found.distance) == 1:
        proof = "certified" if np.all(found.certified) else "not certified"
        note(f"{found.method}: distance {np.max(found.distance):.12g}, {proof}")
    else:
        note(
            f"{found.method}: {np.sum(found.certified)} of {np.size(found.certified)} targets "
            "certified"
        )
    names = ("coefficients", "point") if coefficients else ("point", "coefficients")
    write_arrays(
        out,
        {name: np.asarray(getattr(found, name)) for name in (*names, "distance", "certified")},
        inputs.bracketed,
    )
