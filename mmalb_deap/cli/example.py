"""`mmalb example`."""

import shutil
from functools import partial
from pathlib import Path
from typing import Annotated

import typer

from ..errors import InputError
from ..files import atomic, shipped
from ..text import printable
from .output import note


def example(
    folder: Annotated[Path, typer.Argument(metavar="[DIR]", help="Where to put them.")] = Path(),
) -> None:
    """Write the example lines, and a template workbook to fill in."""
    from ..formats.xlsx_writer import write_template

    writers = {path.name: partial(shutil.copyfile, path) for path in sorted(shipped("examples").glob("*.csv"))}
    try:
        folder.mkdir(parents=True, exist_ok=True)
        for name, write in {**writers, "template.xlsx": partial(write_template)}.items():
            target = folder / name
            if target.exists() or target.is_symlink():
                note(f"{target} exists, and is left as it is.")
                continue
            with atomic(target) as scratch:
                write(scratch)
            print(printable(str(target)))
    except OSError as error:
        raise InputError(f"cannot write to the folder {folder}: {error.strerror}") from None
