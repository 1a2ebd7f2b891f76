"""The sentences about a plan that the terminal, the page and the workbook share. All of it is ASCII."""

import math
import re
from collections.abc import Sequence
from itertools import groupby

from ..errors import listing
from ..formats.values.station_sets import station_ranges
from ..line.plan import Plan
from ..line.task import Task
from ..search.day_result import DayResult
from ..search.result import Result
from .amounts import brief, chance, count, number, percent, rough, time, window, working_time
from .outcome import Outcome

_STOPPED = {
    "optimal": "nothing was left to gain",
    "converged": "it found nothing better",
    "time limit": "its time was up",
    "generations": "its generations were done",
    "interrupted": "it was interrupted",
}


def runs_of(models: Sequence[str]) -> list[tuple[str, int]]:
    """Each model with the number of its units that follow one another."""
    return [(model, len(list(units))) for model, units in groupby(models)]


def sequence(models: Sequence[str]) -> str:
    return ", ".join(model if units == 1 else f"{model} (x{units})" for model, units in runs_of(models)) or "none"


def zoning(task: Task) -> str:
    """The rules of a task, for whoever thinks of moving it."""
    zone = re.sub(r"(?<=\d) (?=\d)", " or ", station_ranges(task.allowed_stations))
    rules = [f"only at station {zone}"] if zone else []
    rules += [f"together: {task.together}"] if task.together is not None else []
    rules += [f"apart: {', '.join(task.apart)}"] if task.apart else []
    return "; ".join(rules)


def verdict(result: Result, pins: int = 0) -> str:
    """Whether the stations, or the cycle time if those are given, are proved least."""
    return _proof(result) + f", given {count(pins, 'pin')}" * bool(pins)


def _proof(result: Result) -> str:
    plan, bound, stations = result.plan, result.lower_bound, result.plan.problem.stations
    moves, noun = plan.problem.max_moves, plan.problem.counted
    within = "" if moves is None else f" within {count(moves, 'move')}"
    if result.own_objective:
        least = f"a cycle time below {number(bound)}" if stations else f"fewer than {count(bound, 'station')}"
        return f"no proof: it is the best found for your objective, and no line has {least}{within}"
    if result.optimal and stations:
        return f"optimal: no shorter cycle time is possible with {count(stations, noun)}{within}"
    if result.optimal:
        return f"optimal: no line with fewer {noun}s is possible{within}"
    share = percent(100 * result.gap / bound) if bound else "unknown"
    if stations:
        return (
            f"gap {number(result.gap)} ({share}): with {count(stations, noun)} the shortest "
            f"cycle time lies between {number(bound)} and {number(plan.cycle_time)}"
        )
    return (
        f"gap {count(result.gap, noun)} ({share}): "
        f"the fewest {noun}s possible lie between {number(bound)} and {plan.headcount}"
    )


def copied(plan: Plan) -> int:
    """The stations that are built more than once."""
    return sum(copies > 1 for copies in plan.copies)


def copies_note(plan: Plan) -> str:
    several = [f"{number} (x{copies})" for number, copies in enumerate(plan.copies, 1) if copies > 1]
    return f"{plan.station_count}, " + (
        f"with copies of station{'s' * (len(several) > 1)} {listing(several)}" if several else "each built once"
    )


def machines_note(plan: Plan) -> str:
    totals = ", ".join(f"{kind} {total}" for kind, total in plan.machine_totals.items())
    return f"{sum(plan.machine_totals.values())} in all: {totals}"


def search_note(result: Result | DayResult) -> str:
    return (
        f"seed {result.seed}, {count(result.generations, 'generation')}, "
        f"{count(result.evaluations, 'evaluation')} in {result.seconds:.1f} s; "
        f"it ended because {_STOPPED.get(result.stopped, result.stopped)}"
    )


def fitness_note(outcome: Outcome) -> str:
    scored = outcome.result or outcome.plan
    reference = (outcome.result or outcome.problem).reference_makespan
    return (
        f"{scored.fitness:.2f} (efficiency less EPMS {round(scored.epms, 2) + 0:.2f}, "
        f"against the reference makespan {reference:.6g})"
    )


def window_note(given: float | None, needed: float | None, cycle_time: float) -> str:
    def share(time: float) -> str:
        return f"{percent(100 * time / cycle_time)} of the cycle time"

    wanted = (
        f"{window(needed)} is needed"
        if needed
        else "none would do, as the sequence brings a station more work than time"
    )
    if given:
        return f"{number(given)} ({share(given)}); {wanted}"
    return f"{wanted} ({share(needed)})" if needed else wanted


def balance_note(plan: Plan) -> str:
    return (
        f"efficiency {percent(plan.weighted_efficiency)} on the demand-weighted work, "
        f"balance delay {percent(plan.balance_delay)}, smoothness index {brief(plan.smoothness_index)}"
    )


def efficiency_note(plan: Plan) -> str:
    """Sentences that tell the two efficiencies apart, where a line shows both."""
    weighted, mean = percent(plan.weighted_efficiency), percent(plan.eta_avg)
    delay, index = percent(plan.balance_delay), brief(plan.smoothness_index)
    rest = f"The balance delay is {delay}, and the smoothness index {index}."
    if plan.problem.moving or mean == weighted:
        return f"The efficiency, {weighted}, is the share of the workers' time that is work. {rest}"
    return (
        f"Efficiency by demand, {weighted}, is the share of the workers' time that is work. "
        f"The mean of the models, {mean}, counts each model alike, however few are built, "
        f"and only at the stations where it has work. {rest}"
    )


def demand_note(outcome: Outcome) -> str:
    """A sentence on where the cycle time comes from, if that is the working time."""
    (unit, working, _), demand = outcome.background, outcome.problem.demand
    if not (working and demand):
        return ""
    return (
        f"A demand of {number(sum(demand))} units in a working time of {working_time(working, unit)} "
        f"gives the cycle time of {time(outcome.plan.cycle_time, unit)}."
    )


def moving_hint(outcome: Outcome) -> str:
    """A sentence if the models differ so much that a moving line is likely to be shorter, and else nothing."""
    plan, problem = outcome.plan, outcome.problem
    if problem.moving or problem.service_level or not problem.cycle_time or not outcome.result:
        return ""
    least = math.ceil(problem.mean_time / problem.cycle_time)
    # What the stations keep free for their heaviest model is what a moving line could use.
    kept_free = float(outcome.loads.max(axis=1).sum() - outcome.mean_loads.sum())
    if least >= plan.headcount or (kept_free < plan.cycle_time / 2 and least == problem.least_stations):
        return ""
    return (
        f"The models' work differs: if the line moves, as few as {count(least, problem.counted)} may do. "
        "Try --window 120%, or --balance-on mean."
    )


def simulation_note(outcome: Outcome) -> str:
    simulation = outcome.simulation
    if simulation is None:
        return "not simulated: the line and its sequence are too long"
    return (
        f"mean {rough(simulation.mean)}, 95th percentile {rough(simulation.p95)} "
        f"({simulation.runs:,} runs, seed {simulation.seed})"
    )


def risk_note(outcome: Outcome) -> str:
    """The service level, and the station that comes nearest to missing it."""
    assert outcome.overrun is not None and outcome.problem.service_level
    station, model = divmod(int(outcome.overrun.argmax()), len(outcome.problem.models))
    return (
        f"{number(100 * outcome.problem.service_level)}%; the highest chance of overrunning is "
        f"{chance(outcome.overrun.max())}, for model {outcome.problem.models[model]} at station {station + 1}"
    )


def change_note(outcome: Outcome) -> str:
    """How much moves, and what that frees."""
    moved, limit = len(outcome.plan.moves), outcome.problem.max_moves
    new = len(outcome.changes) - moved
    parts = [f"{count(moved, 'task')} move{'s' if moved == 1 else ''}" if moved else "no task moves"]
    parts[0] += "" if limit is None else f" (at most {limit} may)"
    if new:
        parts.append(f"{count(new, 'task')} {'is' if new == 1 else 'are'} new")
    if freed := outcome.plan.freed:
        parts.append(f"station {freed[0]} is freed" if len(freed) == 1 else f"stations {listing(freed)} are freed")
    return "; ".join(parts)


def todays_state(today: Outcome) -> str:
    """The sentence that leads the list of what is wrong with today's line."""
    faults = len(today.plan.violations)
    overloads = int((today.overloaded.any(axis=1) if today.problem.moving else today.overloaded).sum())
    if not faults:
        return "Today's line keeps every rule."
    if not overloads:
        return f"Today's line breaks {count(faults, 'rule')}:"
    others = f", and breaks {count(faults - overloads, 'other rule')}" if faults > overloads else ""
    return f"Today's line is overloaded at {count(int(today.overloaded.any(axis=1).sum()), 'station')}{others}:"


def comparison(outcome: Outcome) -> list[list[str]]:
    """Rows of a figure's name, its value today and its value in the plan."""
    assert outcome.today
    before, after = headline(outcome.today), headline(outcome)
    return [[name, before[name], after[name]] for name in after if name in before]


def headline(outcome: Outcome) -> dict[str, str]:
    plan = outcome.plan
    figures = {
        **({"workers": str(plan.headcount)} if outcome.problem.parallel_stations else {}),
        "stations": str(plan.station_count),
        **({"machines": str(sum(plan.machine_totals.values()))} if plan.machine_totals else {}),
        "cycle time": number(plan.cycle_time),
        "heaviest load": number(outcome.worker_loads.max()),
        "overloaded stations": str(outcome.overloaded.any(axis=1).sum()),
    }
    if outcome.problem.window:
        figures["overload"] = number(plan.overload or 0)
    if outcome.problem.moving:
        figures["window needed"] = window(plan.window_needed)
    else:
        figures["efficiency"] = percent(plan.eta_avg)
        if len(outcome.problem.models) > 1:
            figures["efficiency by demand"] = percent(plan.weighted_efficiency)
        figures["makespan"] = number(plan.makespan)
    figures |= {"balance delay": percent(plan.balance_delay), "smoothness index": brief(plan.smoothness_index)}
    if outcome.overrun is not None:
        figures["highest chance of overrunning"] = chance(outcome.overrun.max())
    if outcome.simulation:
        figures["simulated makespan, mean"] = rough(outcome.simulation.mean)
        figures["simulated makespan, 95th percentile"] = rough(outcome.simulation.p95)
    return figures


def figures(outcome: Outcome) -> list[tuple[str, str]]:
    """The figures of a plan, each with its name."""
    plan, problem, result = outcome.plan, outcome.problem, outcome.result
    proof = f" ({verdict(result)})" if result and result.optimal else f", {verdict(result)}" if result else ""
    stations, cycle_time = str(plan.headcount), number(plan.cycle_time)
    if problem.stations:
        stations += " (given)" if plan.headcount == problem.stations else f" ({problem.stations} given)"
        cycle_time += proof
    else:
        stations += proof
    if not problem.cycle_time and not result:
        cycle_time += " (the shortest that this plan can keep)"
    units = count(len(plan.sequence), "unit")
    by_model = ", ".join(f"{model} {percent(value)}" for model, value in plan.efficiency.items())
    rows = [("Workers", stations), ("Stations", copies_note(plan))]
    rows = [*(rows if problem.parallel_stations else [("Stations", stations)]), ("Cycle time", cycle_time)]
    if plan.machine_totals:
        rows.append(("Machines", machines_note(plan)))
    if problem.moving:
        rows.append(("Window", window_note(plan.window, plan.window_needed, plan.cycle_time)))
        if problem.window:
            rows.append(("Overload", f"{number(plan.overload or 0)} in a pass of {units}"))
    else:
        rows.append(("Efficiency", percent(plan.eta_avg) + (f" ({by_model})" if len(problem.models) > 1 else "")))
        rows.append(("Makespan", f"{number(plan.makespan)} for {units}"))
    rows.append(("Balance", balance_note(plan)))
    if problem.service_level:
        rows += [("Simulated", f"makespan {simulation_note(outcome)}"), ("Service level", risk_note(outcome))]
    if outcome.today:
        rows.append(("Changes", change_note(outcome)))
    if not problem.moving:
        rows.append(("Fitness F", fitness_note(outcome)))
    if result:
        rows.append(("Search", search_note(result)))
    return rows
