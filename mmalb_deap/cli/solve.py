"""`mmalb solve`."""

import time
from functools import partial
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from ..errors import InputError
from .line_options import LineOptions, with_line_options
from .output import note, print_json
from .search_options import ConfigName, Generations, Json, Seed, Settings, TimeLimit
from .searching import Presentation, run_search
from .worker_options import Hostfile, Workers, workers_or_slots

if TYPE_CHECKING:
    from ..line.problem import Problem
    from ..search.result import Progress, Result


@with_line_options
def solve(
    line: LineOptions,
    config: ConfigName = None,
    settings: Settings = None,
    time_limit: TimeLimit = None,
    generations: Generations = None,
    seed: Seed = None,
    start: Annotated[
        list[Path] | None,
        typer.Option(metavar="PLAN", help="Begin with this plan, and end no worse. May be repeated."),
    ] = None,
    workers: Workers = None,
    hostfile: Hostfile = None,
    checkpoint: Annotated[
        Path | None, typer.Option(metavar="FILE", help="Save the search here at intervals.")
    ] = None,
    resume: Annotated[
        Path | None, typer.Option(metavar="FILE", help="Go on from a checkpoint, with its config, seed and budget.")
    ] = None,
    out: Annotated[
        Path | None, typer.Option(metavar="DIR", help="Write the report and the plan (JSON, xlsx, CSV) here.")
    ] = None,
    json: Json = False,
) -> None:
    """Group the tasks into stations, and find the launch sequence."""
    started = time.monotonic()
    problem = line.load()
    if out is not None:
        from ..report import folder

        if checkpoint and checkpoint.resolve() in [(out / name).resolve() for name in folder.NAMES]:
            raise InputError(f"the results would overwrite the checkpoint {checkpoint}. Choose another name.")
        folder.prepare(out, [*line.inputs, config, hostfile, resume, *(start or ())])

    from ..formats.plans.reading import read_plan
    from ..plugin.config import parse_override
    from ..search.solve import solve as solve_line

    search = partial(
        solve_line,
        problem,
        config,
        workers=workers_or_slots(workers, hostfile),
        hostfile=hostfile,
        overrides=dict(map(parse_override, settings or ())),
        seed=seed,
        time_limit=time_limit,
        generations=generations,
        start=[read_plan(path, problem) for path in start or ()],
        checkpoint=checkpoint,
        resume=resume,
    )
    run_search(
        search, Presentation("line", "Plan", partial(_described, problem), partial(_show, json)), out, started
    )


def _described(problem: "Problem", progress: "Progress") -> str:
    reached = (
        f"cycle time {progress.cycle_time:.10g}" if problem.stations else f"{progress.stations} {problem.counted}s"
    )
    rest = "" if problem.moving else f", efficiency {progress.eta_avg:.2f}%, makespan {progress.makespan:.10g}"
    return f"{reached} (bound {progress.lower_bound:.10g}){rest}"


def _show(json: bool, result: "Result") -> None:
    from ..report import summary, terminal, wording
    from ..report.outcome import Outcome

    if json:
        print_json(summary.as_json(result))
    else:
        terminal.print_result(result)
    if hint := wording.moving_hint(Outcome(result)):
        note(hint)
