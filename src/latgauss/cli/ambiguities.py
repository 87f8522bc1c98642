"""`latgauss ambiguities`."""

from typing import Annotated

import typer

from .._errors import InputError
from . import _options
from ._terminal import note


def command(
    estimate: Annotated[
        str,
        typer.Argument(
            help="File with the float ambiguities; or, alone, in brackets after their covariance."
        ),
    ] = "-",
    covariance: Annotated[
        str | None, typer.Argument(help="File with their covariance matrix.")
    ] = None,
    candidates: Annotated[int, typer.Option(help="How many integer vectors to list.")] = 2,
    min_success_rate: Annotated[
        float | None, typer.Option(help="Also fix a subset, to this success rate.")
    ] = None,
    bie: Annotated[
        bool, typer.Option("--bie", help="Also give the best integer equivariant estimate.")
    ] = False,
    time_limit: _options.TimeLimit = 10.0,
    seed: _options.Seed = None,
    threads: _options.Threads = None,
    out: _options.Out = None,
    header: _options.Header = None,
    index: _options.Index = None,
    decimal: _options.DecimalMark = None,
) -> None:
    """Resolve GNSS ambiguities by integer least squares.

    Prints the candidates, best first. Their measures follow on lines that start with #.
    """
    import numpy as np

    from ..files.arrays import check_output, text_lines, write_arrays
    from ..gnss import integer_least_squares
    from ._inputs import Inputs

    check_output(out)
    inputs = Inputs(header, index, decimal)
    matrix = inputs.matrix(covariance or estimate, trailer=covariance is None)
    if matrix.ndim != 2 or matrix.shape[0] != matrix.shape[1]:
        raise InputError(
            f"the covariance in {covariance or estimate} must be a square matrix, but its shape is "
            f"{matrix.shape}. The estimate's file comes first, and then the covariance's"
        )
    floats = inputs.trailer if covariance is None else inputs.vectors(estimate, len(matrix))
    if floats is None:
        raise InputError(
            "give two files, or one with the covariance in brackets and the estimate after it"
        )
    fix = integer_least_squares(
        floats,
        matrix,
        candidates,
        min_success_rate=min_success_rate,
        bie=bie,
        time_limit=time_limit,
        seed=seed,
        threads=threads,
    )

    measures = {
        name: getattr(fix, name) for name in ("squared_norms", "ratio", "success_rate", "certified")
    }
    if fix.partial:
        measures |= {
            f"partial_{name}": getattr(fix.partial, name)
            for name in ("count", "success_rate", "estimate")
        }
    if bie:
        measures |= {"bie": fix.bie, "bie_error": fix.bie_error}
    arrays = {name: np.asarray(value) for name, value in measures.items()}
    write_arrays(out, {"candidates": fix.candidates, **arrays}, inputs.bracketed)
    for name, array in arrays.items():
        print(f"# {name.replace('_', ' ')}: {next(text_lines(np.atleast_1d(array)))}", end="")
    if not fix.certified:
        note("warning: the time limit came before a proof, so these may not be the best candidates")
