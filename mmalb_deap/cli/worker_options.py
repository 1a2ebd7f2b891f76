"""The flags of every command that can spread its work, declared once."""

from pathlib import Path
from typing import Annotated

import typer

Workers = Annotated[
    int | None,
    typer.Option(
        metavar="N",
        help="Compute in N processes. The default is one, or every slot of a hostfile or a cluster job.",
        show_default=False,
    ),
]
Hostfile = Annotated[
    Path | None,
    typer.Option(
        metavar="FILE", help="Work on these hosts over ssh: one 'HOST WORKERS' a line.", show_default=False
    ),
]
