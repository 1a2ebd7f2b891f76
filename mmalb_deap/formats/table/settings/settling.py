"""From the entries of the settings to one value for each, in the unit of the task times."""

from collections.abc import Sequence
from fractions import Fraction
from typing import Any

from ....errors import listing
from ....line.numbers import show
from ...doubts import Findings, choice
from ...hints import Hints
from ...sources.cells import is_percentage
from ...values import words as w
from ...values.headers import fold
from ...values.labels import WORDED
from .entries import Entry
from .scale import check_scale
from .shifts import Demand, from_shifts
from .values import Value, Work, name_of, typed, values_of

_COUNTS = ("stations", "units", "max_moves", "max_machines")
# Where one figure is given in two units, one of them is rounded.
_ROUNDING = Fraction(1, 100)


def settle(
    entries: Sequence[Entry], models: Sequence[str], mark: str | None, work: Work, hints: Hints, findings: Findings
) -> dict[str, Any]:
    """The arguments for Problem."""
    values = values_of((entry for entry in entries if entry.setting not in WORDED), mark, findings)
    settings: dict[str, Any] = {}
    demand = _demand(values["demand"], models, settings, findings)
    for setting in (*_COUNTS, "service_level"):
        if values[setting]:
            settings[setting] = _agreed(values[setting], None, findings).number
    if values["cycle_time"]:
        settings["cycle_time"] = _cycle_time(values["cycle_time"], models, work, findings)
    elif values["shift_time"] and (demand or "demand" in hints.overridden):
        settings.update(from_shifts(values, demand, work, findings))
    _add_fitting(entries, values["window"], work, settings, findings)
    _add_parallel_stations(entries, settings, findings)

    used = next((key for key in ("cycle_time", "shift_time", "stations") if key in settings), "")
    why = f"it also gives a {name_of(used)}" if used else "there is no demand in units"
    if values["shift_time"] and (values["cycle_time"] or used in ("", "stations")):
        findings.notes.append(
            f"The file's shift time ({values['shift_time'][0].entry.cell}) is not used, because {why}."
        )
    if "stations" in settings and used != "stations":
        findings.notes.append(
            f"The file's number of stations ({show(settings.pop('stations'))}) is not used, because {why}."
        )
    for count in [count for count in values["task_count"][:1] if count.number != work.tasks]:
        findings.notes.append(
            f"The total in {count.entry.place} is {show(count.number)} tasks, but {work.tasks} were read."
        )
    return settings


def _agreed(values: Sequence[Value], unit: Fraction | None, findings: Findings) -> Value:
    """The one value that these are, preferably as it is written in the tasks' unit."""
    first = min(values, key=lambda value: (value.unit != (unit or 1), not value.entry.words & w.TAKT))
    scale = unit or first.unit
    own = first.in_unit(scale)
    others = [v for v in values if abs(v.in_unit(scale) - own) > (v.unit != first.unit) * _ROUNDING * own]
    for other in others[:1]:
        setting = first.entry.setting
        numbers = [value.in_unit(scale) for value in (first, *others)]
        choices = [
            choice(f"It is {show(n)}", **{setting: _argument(setting, n)}) for n in numbers if setting != "demand"
        ]
        findings.ask(
            "setting",
            other.entry.place,
            f"the {name_of(setting)} is {show(numbers[1])} here, but {show(own)} in {first.entry.place}."
            + " Say which holds with --demand." * (not choices),
            *choices,
        )
    return first


def _argument(setting: str, number: Fraction) -> Any:
    return int(number) if setting in _COUNTS else float(number) if setting == "service_level" else typed(number)


def _by_model(values: Sequence[Value], unit: Fraction | None, findings: Findings) -> dict[str | None, Value]:
    owners = dict.fromkeys(value.entry.model for value in values)
    return {model: _agreed([v for v in values if v.entry.model == model], unit, findings) for model in owners}


def _cycle_time(values: list[Value], models: Sequence[str], work: Work, findings: Findings) -> Fraction:
    for rate in [value for value in values if value.entry.measure.period and not value.unit][:1]:
        findings.ask("setting", rate.entry.place, "the cycle time is given as a rate. Give --cycle-time.")
    given = _by_model(values, work.unit, findings)
    each = [value for model, value in given.items() if model in models and value.number]
    each = each or [given.get(None) or values[0]]
    times = [value.in_unit(work.unit) for value in each]
    mean = sum(times, Fraction()) / len(times)
    if len(set(times)) > 1:
        findings.notes.append(f"The cycle time is {show(mean)}, the mean of {listing(map(show, times))}.")
    check_scale(mean, each[0], work, findings)
    if work.unit and each[0].unit and each[0].unit != work.unit:
        findings.notes.append(
            f"The cycle time in {each[0].entry.place} is {show(mean)} in the unit of the task times."
        )
    return mean


def _demand(
    values: list[Value], models: Sequence[str], settings: dict[str, Any], findings: Findings
) -> Demand | None:
    """Adds the demand of each model to `settings`. Returns the units in all, unless only shares are known."""
    counts = [value for value in values if not is_percentage(value.entry.cell) and "mix" not in value.entry.words]
    periods = [
        period for period in (*w.PERIODS, "") if any(value.entry.measure.period == period for value in counts)
    ]
    # Of one demand over several periods, the shortest needs the least converting. An hour's is often rounded.
    period = next((period for period in periods if period != "hour"), periods[0] if periods else "")
    counts = [value for value in counts if value.entry.measure.period in (period, "")]
    each = [value for value in counts if value.entry.model] or [value for value in values if value.entry.model]
    given = _by_model([*each, *(value for value in counts or values if not value.entry.model)], None, findings)
    by_model = {model: value.number for model, value in given.items() if model in models}
    overall = given.get(None) or next(iter(given.values()), None)
    if overall is None:
        return None
    if by_model or len(models) == 1:
        settings["demand"] = by_model or {models[0]: overall.number}
    else:
        findings.notes.append(
            f"The demand in {overall.entry.place} is not given for each model, so it sets no mix."
        )
    missing = [repr(model) for model in models if model not in by_model]
    if by_model and missing and not any(doubt.about == "the demand" for doubt in findings.doubts):
        findings.ask(
            "setting",
            overall.entry.place,
            f"the demand leaves out {listing(missing)}. Fill it in, or give --demand.",
        )
    total = sum(by_model.values(), Fraction())
    if by_model and each[0] in counts and not (total <= 1 or (total == 100 and None in given)):
        return Demand(total, period, True)
    return (
        Demand(overall.number, period, not by_model and len(models) == 1)
        if overall in counts
        and overall.number > 0
        and (None in given or not by_model)
        and (None in given or len(models) == 1)
        else None
    )


def _add_parallel_stations(entries: Sequence[Entry], settings: dict[str, Any], findings: Findings) -> None:
    for entry in (entry for entry in entries if entry.setting == "parallel_stations"):
        word = fold(entry.cell)
        if word not in w.YES | w.NO or settings.setdefault("parallel_stations", word in w.YES) != (word in w.YES):
            findings.ask(
                "setting",
                entry.place,
                f"{entry.cell!r} does not settle whether a station may be built several times.",
                choice("It may", parallel_stations=True),
                choice("It may not", parallel_stations=False),
            )


def _add_fitting(
    entries: Sequence[Entry], windows: list[Value], work: Work, settings: dict[str, Any], findings: Findings
) -> None:
    """How the loads have to fit the cycle time: on a moving line, or on the mean."""
    for entry in (entry for entry in entries if entry.setting == "balance_on"):
        if (
            entry.cell.casefold() not in ("each", "mean")
            or settings.setdefault("balance_on", entry.cell.lower()) != entry.cell.lower()
        ):
            choices = [
                choice(f"The load of {name}", balance_on=word)
                for word, name in (("each", "each model"), ("mean", "the mean unit"))
            ]
            findings.ask(
                "setting", entry.place, f"{entry.cell!r} does not settle what has to fit the cycle time.", *choices
            )
    # A list of parts may hold a window too, but none that is longer than the cycle time.
    least = settings.get("cycle_time", work.longest)
    if "shift_time" in settings and "demand" in settings:
        least = settings["shift_time"] / sum(settings["demand"].values())
    windows = [
        v
        for v in windows
        if v.entry.words != {"window"}
        or (v.number >= 1 if is_percentage(v.entry.cell) else v.in_unit(work.unit) >= least)
    ]
    if windows:
        window = _agreed(windows, work.unit, findings)
        settings["window"] = (
            f"{typed(window.number * 100)}%" if is_percentage(window.entry.cell) else window.in_unit(work.unit)
        )
