"""`latgauss reduce`."""

from typing import Annotated

import typer

from . import _options
from ._terminal import note


def command(
    basis: _options.Basis = "-",
    delta: Annotated[float, typer.Option(help="Lovász's parameter.")] = 0.99,
    block_size: Annotated[
        int | None, typer.Option("--block-size", "--bkz", help="Use BKZ with this block size.")
    ] = None,
    transform: Annotated[
        bool, typer.Option("--transform", help="Give the transform instead of the basis.")
    ] = False,
    out: _options.Out = None,
    rows: _options.Rows = None,
    header: _options.Header = None,
    index: _options.Index = None,
    decimal: _options.DecimalMark = None,
) -> None:
    """Reduce a basis with LLL or BKZ.

    The result is in fplll's brackets, with a vector in each row. A .npy, .npz, .csv or .tsv file
    gets a vector in each column instead, so that any output can be read back without a flag.
    """
    from ..files.arrays import check_output, holds_brackets, write_arrays
    from ..reduction import bkz, lll
    from ._inputs import Inputs

    check_output(out)
    lattice = Inputs(header, index, decimal).lattice(basis, rows)
    reduced = lll(lattice, delta) if block_size is None else bkz(lattice, block_size, delta)
    bracketed = holds_brackets(out)
    note(
        f"rank {reduced.rank}, orthogonality defect {reduced.orthogonality_defect:.4g}, "
        f"decoding radius {reduced.decoding_radius:.6g}; written as "
        f"{'rows' if bracketed else 'columns'}"
    )
    names = ("transform", "basis") if transform else ("basis", "transform")
    arrays = {name: getattr(reduced, name) for name in names}
    write_arrays(
        out, {name: array.T if bracketed else array for name, array in arrays.items()}, bracketed
    )
