"""The `latgauss` command: one file a subcommand. Each imports the library only when it runs."""

import os
import sys
import warnings

import typer

from .._errors import InputError
from .._version import __version__
from . import ambiguities, ber, decode, detect, info, mixing, paper, reduce, sample
from ._terminal import note

app = typer.Typer(
    help="Lattice Gaussian sampling, closest-vector decoding and large MIMO detection.",
    no_args_is_help=True,
    add_completion=False,
    pretty_exceptions_enable=False,
    rich_markup_mode=None,
    context_settings={"help_option_names": ["-h", "--help"]},
)
for _module in (ber, detect, sample, decode, reduce, mixing, ambiguities, paper, info):
    app.command(_module.__name__.rpartition(".")[2])(_module.command)


@app.callback(invoke_without_command=True)
def _options(version: bool = typer.Option(False, "--version", help="Print the version.")) -> None:
    if version:
        print(__version__)
        raise typer.Exit


def main() -> None:
    """Run the command. Bad input exits with 2 and one message."""
    # The integers in a basis file may be of any length.
    sys.set_int_max_str_digits(0)
    warnings.showwarning = lambda message, *_, **__: note(f"warning: {message}")
    try:
        try:
            app(prog_name="latgauss")
        finally:
            sys.stdout.flush()
    except BrokenPipeError:
        _drop_output()
        sys.exit(1)
    except (InputError, OSError, MemoryError) as error:
        note(f"error: {'out of memory. ' * isinstance(error, MemoryError)}{error}")
        _drop_output()
        sys.exit(2)
    except KeyboardInterrupt:
        sys.exit(130)


def _drop_output() -> None:
    """Keep Python from failing on standard output a second time, as it exits."""
    os.dup2(os.open(os.devnull, os.O_WRONLY), 1)
