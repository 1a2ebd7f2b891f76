"""The tables of plan.xlsx, a sheet each, and of plan.csv, one below the other."""

from fractions import Fraction
from typing import Any, NamedTuple

from .. import __version__
from ..formats.plans.settings import LABELS, settings_of
from ..formats.plans.table_headers import FIGURES, MODEL_PREFIX, MOVES, SEQUENCE, SETTINGS, STATIONS, TASKS, TODAY
from ..line.numbers import plain
from ..line.plan import FORMAT
from . import amounts, wording
from .outcome import Outcome

_LONGEST_CELL = 32_000  # Excel takes 32,767 characters

Cell = str | int | float | None


class Table(NamedTuple):
    """`editable` is the column that `evaluate` reads changes from."""

    name: str
    header: list[str]
    rows: list[list[Cell]]
    editable: int | None = None


def tables_of(outcome: Outcome) -> list[Table]:
    sequence: list[list[Cell]] = [[unit, model] for unit, model in enumerate(outcome.plan.sequence, 1)]
    tables = [
        _tasks(outcome),
        _stations(outcome, "Stations", STATIONS),
        Table("Sequence", [*SEQUENCE], sequence, 1),
    ]
    if outcome.today:
        moves: list[list[Cell]] = [[task.id, before, after, task.name] for task, before, after in outcome.changes]
        tables += [Table("Moves", [*MOVES, "to station", "name"], moves), _stations(outcome.today, "Today", TODAY)]
    return [*tables, _figures(outcome), _settings(outcome)]


def _tasks(outcome: Outcome) -> Table:
    problem, plan = outcome.problem, outcome.plan
    placed = [(task, number) for number, tasks in enumerate(plan.stations, 1) for task in tasks]
    rows: list[list[Cell]] = []
    for task_id, number in [*placed, *((task, None) for task in problem.index if task not in plan.station_of)]:
        rows.append([task_id, number])
        if task_id in problem.index:
            task = problem.tasks[problem.index[task_id]]
            today = [task.current_station] if outcome.today else []
            rows[-1] += [
                task.name,
                *today,
                *[task.machine] * bool(plan.machine_totals),
                *map(plain, task.times),
                _joined(task.predecessors),
                wording.zoning(task),
            ]
    today_header = ["current station"] if outcome.today else []
    today_header += ["machine"] * bool(plan.machine_totals)
    times = [f"time: {model}" for model in problem.models]
    return Table("Tasks", [*TASKS, "name", *today_header, *times, "predecessors", "rules"], rows, 1)


def _stations(outcome: Outcome, name: str, first_headers: tuple[str, str]) -> Table:
    models = outcome.problem.models
    header = [*first_headers, *(f"load: {model}" for model in models)]
    rows: list[list[Cell]] = [
        [number, _joined(tuple(task.id for task in tasks)), *loads]
        for number, (tasks, loads) in enumerate(zip(outcome.stations, outcome.loads.tolist(), strict=True), 1)
    ]
    if outcome.problem.parallel_stations:
        header.append("copies")
        rows = [[*row, int(copies) * bool(row[1])] for row, copies in zip(rows, outcome.copies, strict=True)]
    if outcome.plan.machine_totals:
        header.append("machines")
        rows = [[*row, "; ".join(kinds)] for row, kinds in zip(rows, outcome.machines, strict=True)]
    if outcome.problem.moving:
        header += ["mean load", "window needed", *(["overload"] if outcome.problem.window else [])]
        for k, (row, window) in enumerate(zip(rows, outcome.plan.windows_needed, strict=False)):
            row += [round(outcome.mean_loads[k].item(), 6), window or "none would do"]
            row += [outcome.overloads[k].item()] if outcome.problem.window else []
    if outcome.overrun is not None:
        header += [f"overrun %: {model}" for model in models]
        rows = [
            [*row, *chances] for row, chances in zip(rows, (100 * outcome.overrun).round(2).tolist(), strict=True)
        ]
    rows = [[*row, *[None] * (len(header) - len(row))] for row in rows]
    return Table(name, [*header, "state"], [[*row, outcome.state(number)] for number, row in enumerate(rows, 1)])


def _figures(outcome: Outcome) -> Table:
    now, before = _measures(outcome), _measures(outcome.today) if outcome.today else {}
    rows: list[list[Cell]] = [[name, value, *([before.get(name)] if before else [])] for name, value in now.items()]
    scored = outcome.result or outcome.plan
    if not outcome.problem.moving:
        rows += [["EPMS", round(scored.epms, 4)], ["fitness F", round(scored.fitness, 4)]]
    if result := outcome.result:
        subject = "the cycle time" if outcome.problem.stations else f"the {outcome.problem.counted}s"
        rows += [
            [f"lower bound on {subject}", result.lower_bound],
            ["proof", wording.verdict(result, outcome.background.pins)],
        ]
    rows += [["broken rule", amounts.rounded(fault)] for fault in outcome.plan.violations]
    if outcome.today:
        rows.append(["changes", wording.change_note(outcome)])
        rows += [["broken rule today", amounts.rounded(fault)] for fault in outcome.today.plan.violations]
    rows.append(["note", "These are values, not formulas. After a change, mmalb evaluate gives the new ones."])
    return Table("Figures", [*FIGURES, *(["today"] if before else [])], rows)


def _measures(outcome: Outcome) -> dict[str, Cell]:
    plan = outcome.plan
    measures: dict[str, Cell] = {"stations": plan.station_count, "cycle time": plan.cycle_time}
    if outcome.problem.parallel_stations:
        measures["workers"] = plan.headcount
    measures |= {f"machines: {kind}": total for kind, total in plan.machine_totals.items()}
    if outcome.problem.window:
        measures |= {"window": plan.window, "overload": plan.overload}
    if outcome.problem.moving:
        measures["window needed"] = plan.window_needed or "none would do"
    else:
        measures["efficiency %"] = round(plan.eta_avg, 4)
        measures |= {f"efficiency %: {model}": round(value, 4) for model, value in plan.efficiency.items()}
        measures["makespan"] = plan.makespan
    measures["demand-weighted efficiency %"] = round(plan.weighted_efficiency, 4)
    measures["balance delay %"] = round(plan.balance_delay, 4)
    measures["smoothness index"] = round(plan.smoothness_index, 4)
    if outcome.overrun is not None:
        measures["highest overrun %"] = round(100 * float(outcome.overrun.max()), 2)
    if simulation := outcome.simulation:
        measures["simulated makespan, mean"] = float(f"{simulation.mean:.6g}")
        measures["simulated makespan, 95th percentile"] = float(f"{simulation.p95:.6g}")
        measures["simulated runs"] = simulation.runs
    return measures


def _settings(outcome: Outcome) -> Table:
    settings = settings_of(outcome.problem)
    rows: list[list[Cell]] = [["format", FORMAT]]
    given = {label: settings[key] for key, label in LABELS.items() if settings.get(key) is not None}
    rows += [[label, "yes" if value is True else _undated(value)] for label, value in given.items()]
    demand = settings["demand"] or {}
    rows += [[MODEL_PREFIX + model, _undated(demand.get(model))] for model in settings["models"]]
    if outcome.result:
        rows.append(["seed", str(outcome.result.seed)])  # as text: a spreadsheet keeps 15 digits of a number
    rows.append(["made by", f"mmalb-deap {__version__}"])
    fractions = [row for row in rows if _is_fraction(row[1])]
    for row in fractions:
        row.append(
            f"The fraction is {amounts.number(Fraction(str(row[1])))}, kept exact. Any number may replace it."
        )
    return Table("Settings", [*SETTINGS, *["note"] * bool(fractions)], rows, 1)


def _is_fraction(value: Any) -> bool:
    return isinstance(value, str) and "/" in value and "%" not in value


def _undated(value: Any) -> Cell:
    """A fraction in terms too large for a spreadsheet to take it for a date."""
    if not _is_fraction(value):
        return value
    fraction = Fraction(value)
    return f"{fraction.numerator * 10_000}/{fraction.denominator * 10_000}"


def _joined(ids: tuple[str, ...]) -> str:
    text = ("; " if any(" " in task for task in ids) else " ").join(ids)
    return text if len(text) <= _LONGEST_CELL else f"{text[:_LONGEST_CELL]}…"
