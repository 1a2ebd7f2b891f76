"""What the page shows of a plan, in the report's own figures and words."""

from typing import Any

from ..errors import listing
from ..line.plan import Plan
from ..report import amounts, wording
from ..report.outcome import Outcome
from ..report.page import tiles_of
from .line_view import series
from .phrases import for_the_page, sentence
from .scene import Scene

_MOST_RULES = 200
_MOST_RUNS = 120


class _Quick(Outcome):
    """The simulated makespan takes seconds, and is left to the report."""

    simulation = None


def plan_view(scene: Scene, kept: Scene | None, unsolved: Scene | None) -> dict[str, Any] | None:
    """`unsolved` is the step before, if a search led from there to this one."""
    if not (plan := scene.plan):
        return None
    result, valid = scene.result, not plan.violations
    # A plan that breaks a rule is not optimal, however short it is. The bound holds all the same.
    outcome = _Quick(result if result and valid else plan, scene.background)
    tiles = tiles_of(outcome)
    if result and not valid:
        tiles.insert(1, tiles_of(_Quick(result))[1])
    stations = [_station(outcome, number) for number in range(1, len(plan.stations) + 1)]
    runs = wording.runs_of(plan.sequence)
    return {
        "tiles": [tile._asdict() for tile in tiles],
        "verdict": _verdict(scene),
        "solved": _solved(unsolved.plan, plan) if unsolved and unsolved.plan else "",
        "vacancies": _vacancies(plan),
        "cycleTime": {"time": float(plan.cycle_time), "text": amounts.number(plan.cycle_time)},
        "window": plan.window and {"time": plan.window, "text": amounts.number(plan.window)},
        "stations": stations,
        "brokenCount": len(plan.violations),
        "broken": [
            {
                "text": sentence(amounts.rounded(text)),
                "tasks": getattr(text, "tasks", ()),
                "station": getattr(text, "station", None),
            }
            for text in plan.violations[:_MOST_RULES]
        ],
        "pins": list(scene.pins),
        "sequence": runs[:_MOST_RUNS],
        "sequenceIsCut": len(runs) > _MOST_RUNS,
        "remarks": _remarks(outcome),
        "comparison": kept and kept.plan and _comparison(kept.plan, outcome),
    }


def _station(outcome: Outcome, number: int) -> dict[str, Any]:
    row = number - 1
    return {
        "tasks": outcome.plan.stations[row],
        "copies": int(outcome.copies[row]),
        "machines": outcome.machines[row],
        **series([*outcome.worker_loads[row].tolist(), outcome.mean_loads[row] / outcome.copies[row]]),
        "needed": outcome.worker_needed[row].tolist(),
        "over": outcome.overloaded[row].tolist(),
        "state": outcome.state(number),
    }


def _verdict(scene: Scene) -> dict[str, str]:
    plan, result, search = scene.require_plan(), scene.result, scene.step.search
    whose = "This plan" if scene.step.plan else "Today's line"
    if plan.violations:
        return {"tone": "bad", "text": f"{whose} breaks {amounts.count(len(plan.violations), 'rule')}."}
    if not (result and search):
        return {"tone": "good", "text": f"{whose} keeps every rule."}
    text = f"{sentence(wording.verdict(result, len(search.pins)))}. Every rule is kept."
    return {"tone": "good" if result.optimal else "", "text": text}


def _solved(before: Plan, plan: Plan) -> str:
    if moved := len(_moved(before, plan)):
        return f"Solving moved {moved:,} of {amounts.count(len(plan.station_of), 'task')}."
    return "Solving moved no task."


def _moved(before: Plan, plan: Plan) -> list[dict[str, Any]]:
    return [
        {"task": task, "from": before.station_of[task], "to": number}
        for task, number in plan.station_of.items()
        if before.station_of.get(task, number) != number
    ]


def _vacancies(plan: Plan) -> str:
    """A pin holds a station's number, so a search may leave a gap before it."""
    empty = [number for number, tasks in enumerate(plan.stations, 1) if not tasks]
    return f"Empty, and not counted: station{'s' * (len(empty) > 1)} {listing(empty, 4)}." if empty else ""


def _remarks(outcome: Outcome) -> list[str]:
    remarks = [wording.efficiency_note(outcome.plan), for_the_page(wording.moving_hint(outcome))]
    if outcome.problem.service_level:
        remarks.append(f"Service level {wording.risk_note(outcome)}.")
    if outcome.plan.machine_totals:
        remarks.append(f"Machines, {wording.machines_note(outcome.plan)}.")
    if outcome.today:
        remarks.append(f"From today's line, {wording.change_note(outcome)}.")
    return list(filter(None, remarks))


def _comparison(kept: Plan, outcome: Outcome) -> dict[str, Any]:
    plan = outcome.plan
    before, after = (
        {**wording.headline(each), "broken rules": str(len(each.plan.violations))}
        for each in (_Quick(kept), outcome)
    )
    return {
        "rows": [[sentence(name), before.get(name, "–"), after.get(name, "–")] for name in {**after, **before}],
        "moved": _moved(kept, plan),
    }
