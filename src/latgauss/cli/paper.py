"""`latgauss paper`."""

from pathlib import Path
from typing import Annotated

import typer

from .._text import printable
from . import _options
from ._terminal import progress_bar


def command(
    out: Annotated[Path, typer.Option(help="Folder for the plots and CSV files.")] = Path("paper"),
    quick: Annotated[bool, typer.Option("--quick", help="A tenth of the samples.")] = False,
    kind: Annotated[str, typer.Option("--format", help="png, svg or pdf.")] = "png",
    seed: Annotated[int, typer.Option(help="Decides the draws.", min=0)] = 1,
    threads: _options.Threads = None,
) -> None:
    """Run the paper's experiments. An interrupted run continues in the same folder."""
    from .._checks import choice
    from ..experiments._paper import EXPERIMENTS, Paper
    from ..plots.canvas import FORMATS, check_plot

    choice("format", kind, FORMATS)
    out.mkdir(parents=True, exist_ok=True)
    check_plot(out / f"gaussian.{kind}")
    for name, experiment in EXPERIMENTS.items():
        with progress_bar(name) as progress:
            experiment(Paper(out, quick, kind, seed, threads, progress))
    for path in sorted(out.iterdir()):
        if path.suffix in (".csv", f".{kind}"):
            print(printable(str(path)))
