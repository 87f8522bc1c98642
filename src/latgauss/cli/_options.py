"""Options that several commands share."""

import enum
from pathlib import Path
from typing import Annotated

import typer


class Decimal(enum.StrEnum):
    POINT = "point"
    COMMA = "comma"


class Batch(enum.StrEnum):
    FIRST = "first"
    LAST = "last"


Basis = Annotated[
    str, typer.Argument(help="FILE or FILE:NAME with the basis; - is standard input.")
]
Rows = Annotated[
    bool | None,
    typer.Option(
        "--rows/--columns",
        help="How the file holds vectors. Default: rows in brackets, else columns.",
        show_default=False,
    ),
]
Header = Annotated[
    bool | None,
    typer.Option(help="Whether a table's first row of numbers is a header.", show_default=False),
]
Index = Annotated[
    bool | None,
    typer.Option(help="Whether a table's first column holds row labels.", show_default=False),
]
DecimalMark = Annotated[
    Decimal | None, typer.Option(help="A table's decimal mark, if it is unclear.")
]
BatchAxis = Annotated[
    Batch | None, typer.Option(help="Where a batch's axis is. Default: last in MATLAB files.")
]

Seed = Annotated[int | None, typer.Option(help="Makes the result repeatable.")]
Threads = Annotated[int | None, typer.Option(help="Default: every core that the process may use.")]
TimeLimit = Annotated[float, typer.Option(help="Seconds for the search; inf for no limit.")]
Modulation = Annotated[str, typer.Option(help="bpsk, qpsk, 16qam, 64qam, 256qam or 1024qam.")]
Sigma = Annotated[float, typer.Option(help="The width; cryptographers' s is sqrt(2 pi) sigma.")]
Center = Annotated[
    str | None, typer.Option(help="A file, or numbers like 0.5,2. Default: the origin.")
]

Out = Annotated[
    Path | None,
    typer.Option(help="Write to .npz (every field), or .npy, .csv, .tsv or text (as printed)."),
]
Coefficients = Annotated[
    bool, typer.Option("--coefficients", help="Give coefficients in the basis instead of points.")
]
Plot = Annotated[Path | None, typer.Option(help="Draw a picture to this .png, .svg or .pdf file.")]
