"""`mmalb generate`."""

import re
from pathlib import Path
from typing import Annotated

import typer

from ..errors import InputError
from .output import note


def generate(
    tasks: Annotated[int, typer.Option(metavar="N", help="The number of tasks.")] = 40,
    models: Annotated[
        int | None, typer.Option(metavar="N", help="The number of models: 2, or as many as the mix has.")
    ] = None,
    order_strength: Annotated[
        float, typer.Option(metavar="SHARE", help="The share of all pairs of tasks that the precedence orders.")
    ] = 0.5,
    time_range: Annotated[str, typer.Option(metavar="LOW-HIGH", help="The shortest and longest time.")] = "5-50",
    skip: Annotated[float, typer.Option(metavar="SHARE", help="The share of tasks that each model skips.")] = 0.2,
    mix: Annotated[str | None, typer.Option(metavar="4:6", help="Each model's units in the sequence.")] = None,
    cycle_time: Annotated[str | None, typer.Option(metavar="T", help="Written into the file.")] = None,
    seed: Annotated[int, typer.Option(metavar="N", help="The same seed gives the same line.")] = 1,
    out: Annotated[
        Path | None, typer.Option(metavar="FILE", help="A .csv, .json or .xlsx file, in place of standard output.")
    ] = None,
) -> None:
    """Write a seeded random line."""
    from ..formats.writing import to_csv, write
    from ..line.random_lines import random_line

    times = _numbers("--time-range", time_range, "5-50")
    units = None if mix is None else _numbers("--mix", mix, "4:6")
    problem = random_line(
        tasks,
        (len(units) if units else 2) if models is None else models,
        order_strength=order_strength,
        time_range=times,
        skip=skip,
        mix=units,
        cycle_time=cycle_time,
        seed=seed,
    )
    if out is None:
        print(to_csv(problem), end="", flush=True)
        return
    try:
        write(problem, out)
    except OSError as error:
        raise InputError(f"cannot write {out}: {error.strerror}") from None
    note(f"Wrote a {problem.name}, to {out}.")


def _numbers(flag: str, text: str, example: str) -> list[int]:
    parts = re.split(r"\s*[-:,]\s*", text.strip())
    if not all(re.fullmatch("[0-9]{1,15}", part) for part in parts):
        raise InputError(f"{flag} takes whole numbers, such as {example}, not {text!r}")
    return list(map(int, parts))
