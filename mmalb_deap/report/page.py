"""report.html: one file that needs no network and runs no script."""

import re
from functools import cache
from pathlib import Path
from typing import Any, NamedTuple

import jinja2
from markupsafe import Markup

from .. import __version__
from ..text import printable
from . import wording
from .outcome import Outcome
from .palette import MODEL_COLOURS, ink_on, model_colours


class Tile(NamedTuple):
    """One of the figures that lead the page."""

    name: str
    value: str
    note: str


def page_html(outcome: Outcome) -> str:
    from .charts import charts_of

    colours = model_colours(len(outcome.problem.models))
    return render(
        "report.html.j2",
        outcome,
        charts=charts_of(outcome),
        tiles=_tiles(outcome),
        colours=[(colour, ink_on(colour)) for colour in colours],
        model_index={model: m for m, model in enumerate(outcome.problem.models)},
        scale=max(outcome.plan.cycle_time, float(outcome.needed.max())),
        version=__version__,
    )


def render(template: str, outcome: Outcome, **values: Any) -> str:
    return (
        _environment()
        .get_template(template)
        .render(
            outcome=outcome,
            plan=outcome.plan,
            problem=outcome.problem,
            result=outcome.result,
            today=outcome.today,
            # Past this, a column for each model would not fit the page.
            few_models=len(outcome.problem.models) <= len(MODEL_COLOURS),
            **values,
        )
    )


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
    environment.globals.update(wording=wording)
    environment.filters.update(undollared=_undollared)
    environment.filters.update(
        number=wording.number, percent=wording.percent, chance=wording.chance, count=wording.count
    )
    return environment


def _tiles(outcome: Outcome) -> list[Tile]:
    plan, problem, result = outcome.plan, outcome.problem, outcome.result
    before = outcome.today.plan if outcome.today else None
    given = "given" if problem.stations == plan.station_count else ""
    stations = Tile("Stations", f"{plan.station_count:,}", f"today {before.station_count:,}" if before else given)
    cycle_note = (
        "given"
        if problem.cycle_time
        else f"today {wording.number(before.cycle_time)}"
        if before
        else "the shortest for this plan"
    )
    cycle_time = Tile("Cycle time", wording.number(plan.cycle_time), cycle_note)
    first, last = (cycle_time, stations) if problem.stations else (stations, cycle_time)
    bound = []
    if result:
        gap = f"gap {wording.number(result.gap)}"
        subject = "cycle time" if problem.stations else "stations"
        bound = [
            Tile(
                "Lower bound",
                wording.number(result.lower_bound),
                f"{subject}: {'optimal' if result.optimal else gap}",
            )
        ]
    units = f"for {wording.count(len(plan.sequence), 'unit')}"
    return [
        first,
        *bound,
        Tile(
            "Efficiency",
            wording.percent(plan.eta_avg),
            f"today {wording.percent(before.eta_avg)}" if before else "mean of the models",
        ),
        Tile(
            "Makespan",
            wording.number(plan.makespan),
            f"today {wording.number(before.makespan)}" if before else units,
        ),
        last,
    ]


def _undollared(text: str) -> Markup:
    """MathJax finds no formula across elements, so a delimiter in one of its own stays text in a notebook."""
    return Markup(re.sub(r"[$\\]", r"<span>\g<0></span>", str(Markup.escape(printable(text)))))
