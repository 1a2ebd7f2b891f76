"""`mmalb sequence`."""

import time
from functools import partial
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from .line_options import LineOptions, with_line_options
from .output import print_json
from .search_options import ConfigName, Generations, Json, Seed, Settings, TimeLimit
from .searching import Presentation, run_search
from .worker_options import Hostfile, Workers, workers_or_slots

if TYPE_CHECKING:
    from ..search.day_result import DayProgress, DayResult


@partial(
    with_line_options,
    without=("stations", "balance_on", "service_level", "max_moves", "parallel_stations", "max_machines"),
)
def sequence(
    line: LineOptions,
    plan: Annotated[
        Path | None, typer.Option("--plan", metavar="PLAN", help="The stations: plan.json, plan.xlsx or plan.csv.")
    ] = None,
    orders: Annotated[
        Path | None,
        typer.Option(
            metavar="FILE", help="Today's orders: a row for each unit, or for each model with a quantity."
        ),
    ] = None,
    config: ConfigName = None,
    settings: Settings = None,
    time_limit: TimeLimit = None,
    generations: Generations = None,
    seed: Seed = None,
    workers: Workers = None,
    hostfile: Hostfile = None,
    out: Annotated[
        Path | None, typer.Option(metavar="DIR", help="Write the report and the sequence (JSON, xlsx, CSV) here.")
    ] = None,
    json: Json = False,
) -> None:
    """Order a day's units for the least overload, on stations that stand.

    FILE is a line with a column 'current station' or with --plan, or a table of loads whose first column is
    'station'. The demand is the units to build.
    """
    started = time.monotonic()
    if out is not None:
        from ..report import folder

        folder.prepare(out, [*line.inputs, plan, orders, config, hostfile], folder.DAY_NAMES)

    from ..plugin.config import parse_override
    from ..search.sequence import sequence as sequence_day

    search = partial(
        sequence_day,
        line.file,
        config,
        plan=plan,
        orders=orders,
        overrides=dict(map(parse_override, settings or ())),
        seed=seed,
        time_limit=time_limit,
        generations=generations,
        workers=workers_or_slots(workers, hostfile),
        hostfile=hostfile,
        **{key: value for key, value in line.arguments().items() if value not in (None, {})},
    )
    run_search(search, Presentation("sequence", "Sequence", _described, partial(_show, json)), out, started)


def _described(progress: "DayProgress") -> str:
    return f"overload {progress.overload:.10g} (bound {progress.lower_bound:.10g})"


def _show(json: bool, result: "DayResult") -> None:
    from ..report import terminal

    if json:
        print_json(result.to_dict())
    else:
        terminal.print_day(result)
