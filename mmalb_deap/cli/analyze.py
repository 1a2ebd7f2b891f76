"""`mmalb analyze`."""

from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from ..errors import InputError
from .output import note, print_json

if TYPE_CHECKING:
    from ..study.analysis import Analysis

Response = Annotated[str, typer.Option(metavar="COLUMN", help="What to compare, such as F_common or stations.")]
Alpha = Annotated[float, typer.Option(metavar="P", help="The significance level.")]
Paired = Annotated[bool, typer.Option("--paired", help="Take the differences between lines out of the error.")]
NoPlots = Annotated[bool, typer.Option("--no-plots", help="Write no plots.")]
Json = Annotated[bool, typer.Option("--json", help="Print the analysis as one JSON object.")]


def analyze(
    results: Annotated[Path, typer.Argument(metavar="RESULTS.csv", help="A table with a row for each run.")],
    response: Response = "F",
    alpha: Alpha = 0.05,
    paired: Paired = False,
    out: Annotated[Path, typer.Option(metavar="DIR", help="Write the plots here.")] = Path(),
    no_plots: NoPlots = False,
    json: Json = False,
) -> None:
    """Compare algorithms by an ANOVA and Duncan's test."""
    from ..study import analysis

    found = analysis.analyze(results, response=response, alpha=alpha, paired=paired)
    deliver(found, json, None if no_plots else out, results.stem)


def deliver(analysis: "Analysis", json: bool, folder: Path | None, stem: str) -> None:
    if json:
        print_json(analysis.to_dict())
    else:
        print(analysis, flush=True)
    if folder is not None:
        from ..study.plots import write_plots

        try:
            note(f"Plots: {', '.join(map(str, write_plots(analysis, folder, stem)))}")
        except OSError as error:
            raise InputError(f"cannot write the plots to {folder}: {error.strerror}. Give another --out.") from None
