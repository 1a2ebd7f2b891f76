"""The command line. A command imports what it needs when it runs, so that `--help` answers at once."""

import gc
import sys
from typing import Annotated

import typer

from .. import __version__
from ..errors import InputError, MmalbError, WorkerError
from ..process import start_lean
from .analyze import analyze
from .app import app as page
from .check import check
from .evaluate import evaluate
from .example import example
from .experiment import experiment
from .generate import generate
from .output import note, set_up_streams
from .sequence import sequence
from .solve import solve

app = typer.Typer(
    help="Balance and sequence a mixed-model assembly line.",
    no_args_is_help=True,
    add_completion=False,
    rich_markup_mode=None,
    pretty_exceptions_enable=False,
    context_settings={"help_option_names": ["-h", "--help"]},
)
for command in (page, solve, sequence, check, evaluate, example, generate, experiment, analyze):
    app.command()(command)


def _print_version(wanted: bool) -> None:
    if wanted:
        print(f"mmalb-deap {__version__}")
        raise typer.Exit


@app.callback()
def _options(
    version: Annotated[
        bool, typer.Option("--version", callback=_print_version, is_eager=True, help="Show the version.")
    ] = False,
) -> None:
    pass


def main() -> None:
    start_lean()
    set_up_streams()
    try:
        app(prog_name="mmalb")
    except (MmalbError, OSError) as error:
        if isinstance(error, OSError) and isinstance(error.__cause__, WorkerError):
            # One line would hide where on a worker it came from.
            note(str(error.__cause__))
        note(f"error: {error}")
        sys.exit(2 if isinstance(error, InputError) else 1)
    finally:
        # Python would otherwise spend a noticeable time at exit, searching Numba's many objects for garbage.
        gc.freeze()
