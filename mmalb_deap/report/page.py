"""report.html: one file that needs no network and runs no script."""

import re
from collections.abc import Callable, Sequence
from functools import cache
from pathlib import Path
from typing import Any, NamedTuple

import jinja2
from markupsafe import Markup

from .. import __version__
from ..errors import listing
from ..line.plan import Plan
from ..text import printable
from . import amounts, wording
from .outcome import Outcome
from .palette import MODEL_COLOURS, ink_on, model_colours

_LETTERS_ACROSS = 110


class Tile(NamedTuple):
    """One of the figures that lead the page."""

    name: str
    value: str
    note: str
    unit: str = ""


def page_html(outcome: Outcome, worded: Callable[[str], str] = str) -> str:
    """`worded` rewrites advice for a reader who has no command line."""
    from .charts import charts_of

    return render(
        "report.html.j2",
        outcome,
        charts=charts_of(outcome),
        tiles=tiles_of(outcome),
        scale=max(outcome.plan.cycle_time, float(outcome.worker_needed.max())),
        cards_across=_cards_across(outcome),
        hint=worded(wording.moving_hint(outcome)),
        version=__version__,
    )


def render(name: str, outcome: Outcome, **values: Any) -> str:
    return template(name).render(
        outcome=outcome,
        plan=outcome.plan,
        problem=outcome.problem,
        result=outcome.result,
        today=outcome.today,
        **colour_values(outcome.problem.models),
        **values,
    )


def template(name: str) -> jinja2.Template:
    return _environment().get_template(name)


def colour_values(models: Sequence[str]) -> dict[str, Any]:
    """What a template needs to show these models."""
    return {
        "colours": [(colour, ink_on(colour)) for colour in model_colours(len(models))],
        "model_index": {model: m for m, model in enumerate(models)},
        # Past this, a column for each model would not fit the page.
        "few_models": len(models) <= len(MODEL_COLOURS),
    }


@cache
def _environment() -> jinja2.Environment:
    environment = jinja2.Environment(
        loader=jinja2.FileSystemLoader(Path(__file__).parent),
        autoescape=True,
        undefined=jinja2.StrictUndefined,
        finalize=lambda value: (
            printable(value) if isinstance(value, str) and not isinstance(value, Markup) else value
        ),
        trim_blocks=True,
        lstrip_blocks=True,
    )
    environment.globals.update(amounts=amounts, wording=wording, listing=listing)
    environment.filters.update(undollared=_undollared, brief=amounts.brief, rounded=amounts.rounded)
    environment.filters.update(
        number=amounts.number, percent=amounts.percent, chance=amounts.chance, count=amounts.count
    )
    return environment


def tiles_of(outcome: Outcome) -> list[Tile]:
    """First what was minimised, then its bound, and last what was given."""
    plan, problem, result = outcome.plan, outcome.problem, outcome.result
    unit = amounts.unit_name(outcome.background.unit)

    def tile(name: str, value: Callable[[Plan], str], note: str, unit: str = "") -> Tile:
        today = f"today {value(outcome.today.plan)}" if outcome.today and note != "given" else ""
        return Tile(name, value(plan), ", ".join(filter(None, (note, today))), unit)

    proof = "" if result is None else "optimal" if result.optimal else f"gap {amounts.number(result.gap)}"
    proof = "" if result and result.own_objective else proof
    proof += ", given pins" * bool(proof and outcome.background.pins)
    given = "given" if problem.stations == plan.headcount else f"{problem.stations} given"
    counted = f"{problem.counted.capitalize()}s"
    stations = tile(counted, lambda line: str(line.headcount), given if problem.stations else proof)
    cycle_time = tile(
        "Cycle time",
        lambda line: amounts.number(line.cycle_time),
        "given" if problem.cycle_time else proof or "shortest",
        unit,
    )
    if outcome.background.working_time:
        cycle_time = cycle_time._replace(note="from the demand")
    minimised, fixed = (cycle_time, stations) if problem.stations else (stations, cycle_time)
    bound = (
        [Tile("Lower bound", amounts.number(result.lower_bound), f"on the {minimised.name.lower()}")]
        if result
        else []
    )
    if problem.parallel_stations:
        bound.append(tile("Stations", lambda line: str(line.station_count), f"{wording.copied(plan)} copied"))
    units = f"for {amounts.count(len(plan.sequence), 'unit')}"
    if problem.moving:
        within = f"{amounts.number(plan.window)} given" if plan.window else ""
        needed = tile("Window needed", lambda line: amounts.window(line.window_needed).split()[0], within)
        overload = [tile("Overload", lambda line: amounts.number(line.overload or 0), units)] if plan.window else []
        weighted = "" if outcome.today else "by demand"
        efficiency = tile("Efficiency", lambda line: amounts.percent(line.weighted_efficiency), weighted)
        return [minimised, *bound, *overload, needed, efficiency, fixed]
    efficiency = tile("Efficiency", lambda line: amounts.percent(line.eta_avg), "")
    if (by_demand := amounts.percent(plan.weighted_efficiency)) != efficiency.value:
        lines = ("mean of the models", efficiency.note, f"{by_demand} by demand")
        efficiency = efficiency._replace(note="\n".join(filter(None, lines)))
    makespan = tile("Makespan", lambda line: amounts.number(line.makespan), "" if outcome.today else units, unit)
    return [minimised, *bound, efficiency, makespan, fixed]


def _cards_across(outcome: Outcome) -> int:
    """How many work lists fit side by side, from the letters that a row of one needs."""
    problem = outcome.problem
    models = problem.models if len(problem.models) <= len(MODEL_COLOURS) else [max(problem.models, key=len)]
    digits = max(
        5 if problem.service_level else 3, *(len(amounts.number(load)) for load in set(outcome.loads.flat))
    )
    columns = sum(max(digits, min(len(model), 8)) + 2 for model in models)
    wordy = outcome.today or any(task.name or task.machine or wording.zoning(task) for task in problem.tasks)
    letters = columns + min(16, max(map(len, problem.index))) + (20 if wordy else 12)
    return max(1, min(3, _LETTERS_ACROSS // letters))


def _undollared(text: str) -> Markup:
    """MathJax finds no formula across elements, so a delimiter in one of its own stays text in a notebook."""
    return Markup(re.sub(r"[$\\]", r"<span>\g<0></span>", str(Markup.escape(printable(text)))))
