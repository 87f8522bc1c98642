"""Options that several commands share."""

from pathlib import Path
from typing import Annotated

import typer

Basis = Annotated[str, typer.Argument(help="File with the basis, or - for standard input.")]
Rows = Annotated[bool, typer.Option("--rows", help="The file holds one vector in each row.")]
Seed = Annotated[int | None, typer.Option(help="Makes the result repeatable.")]
Threads = Annotated[int | None, typer.Option(help="Default: every core that the process may use.")]
Modulation = Annotated[str, typer.Option(help="bpsk, qpsk, 16qam, 64qam, 256qam or 1024qam.")]
Out = Annotated[
    Path | None,
    typer.Option(help="Write to .npz (every field), or .npy, .csv, .tsv or .txt (as printed)."),
]
Coefficients = Annotated[
    bool, typer.Option("--coefficients", help="Give coefficients in the basis instead of points.")
]
Sigma = Annotated[float, typer.Option(help="The width; cryptographers' s is sqrt(2 pi) sigma.")]
Center = Annotated[str | None, typer.Option(help="File with the centre. Default: the origin.")]
Plot = Annotated[Path | None, typer.Option(help="Draw a picture to this .png, .svg or .pdf file.")]
