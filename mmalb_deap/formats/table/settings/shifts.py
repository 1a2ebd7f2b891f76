"""The cycle time from the working time and the demand, once both cover the same period."""

from collections.abc import Iterator
from fractions import Fraction
from typing import NamedTuple

from ....line.numbers import show
from ...doubts import Findings, choice
from ...values import words as w
from ...values.quantities import SECONDS_IN
from ...values.units import UNIT_NAMES, Measure
from .scale import check_scale
from .values import Value, Work, typed

_HOUR = SECONDS_IN["h"]
# Offered where the sheet does not say, the most common first.
_USUAL_DAYS = {"week": (5, 6, 7), "month": (20, 21, 22, 25, 26), "year": (250, 240, 260, 300)}


class Demand(NamedTuple):
    """`is_by_model` says that the models' own volumes add up to `units`, and are not only their shares."""

    units: Fraction
    period: str
    is_by_model: bool


def from_shifts(
    values: dict[str, list[Value]], demand: Demand | None, work: Work, findings: Findings
) -> dict[str, Fraction]:
    """The working time as a shift time, or the cycle time where only the total of the demand is in units."""
    wanted = demand.period if demand else ""
    values = _with_numbered_shifts_joined(values)
    shift = max(
        values["shift_time"], key=lambda v: (bool(v.entry.words & w.NET), _period(v) == wanted, v.unit == work.unit)
    )
    rivals = [
        v
        for v in values["shift_time"]
        if v.entry.words == shift.entry.words and v.unit == shift.unit and v.number != shift.number
    ]
    if wanted == "hour":
        hour = Value(_HOUR, Fraction(1), shift.entry)
        shift, readings = hour, {hour.in_unit(work.unit): "an hour"}
    else:
        readings = {
            net * count: _sum(_with_unit(net * count, work.unit or one.unit), period, terms, count)
            for one in (shift, *rivals)
            for net, terms in _net_times(one, values["breaks"], work)
            for count, period in _counts(one, values, wanted)
        }
    time, how = next(iter(readings.items()))
    argument, units = ("cycle_time", demand.units) if demand and not demand.is_by_model else ("shift_time", 1)
    asked = len(findings.doubts)
    if demand:
        check_scale(time / demand.units, shift, work, findings)
    elif not work.unit and shift.unit not in (None, 1):
        choices = [choice(f"The task times are in {name}", time_unit=name) for name in ("s", "min")]
        findings.ask(
            "setting", shift.entry.place, "the shift time's unit may not be that of the task times.", *choices
        )
    if len(readings) > 1 and len(findings.doubts) == asked:
        aids = [
            f"{_label(v)} in {v.entry.place}"
            for setting in ("shifts", "days", "breaks")
            for v in values[setting][:1]
        ]
        findings.ask(
            "setting",
            shift.entry.place,
            f"it is not clear how much working time the demand has{', with ' * bool(aids)}{' and '.join(aids)}. "
            "If it is none of these, give it as --shift-time.",
            *(choice(text, **{argument: typed(time / units)}) for time, text in readings.items()),
        )
    findings.notes.append(
        f"The working time is {how}. Divided by the demand, it is the cycle time. Both must cover the same period"
        + (", and no breaks are taken off." if not values["breaks"] else ".")
    )
    return {argument: time / units}


def _with_unit(time: Fraction, unit: Fraction | None) -> str:
    return f"{show(time)} {UNIT_NAMES[unit]}" if unit in UNIT_NAMES else show(time)


def _sum(total: str, period: str, terms: str, count: Fraction) -> str:
    """Such as "52200 s a day = (480 min - 45 min of breaks) × 2"."""
    if count != 1:
        terms = f"({terms}) × {show(count)}" if "breaks" in terms else f"{terms} × {show(count)}"
    return f"{total}{period}" + f" = {terms}" * (terms != total)


def _with_numbered_shifts_joined(values: dict[str, list[Value]]) -> dict[str, list[Value]]:
    """Rows "Shift 1" and "Shift 2" make a day of two shifts of their mean length."""
    every = values["shift_time"]
    if plain := [value for value in every if not any(map(str.isdecimal, value.entry.words))]:
        return values | {"shift_time": plain}
    first, count = every[0], len({value.entry.words for value in every})
    if count < len(every):  # one shift has several lengths, which is asked about
        return values
    mean = sum((value.in_unit(first.unit) for value in every), Fraction()) / count
    shifts = Value(Fraction(count), None, first.entry._replace(measure=Measure()))
    return values | {"shift_time": [first._replace(number=mean)], "shifts": values["shifts"] or [shifts]}


def _label(value: Value) -> str:
    return f"{value.entry.label!r} ({value.entry.cell})"


def _period(shift: Value) -> str:
    return shift.entry.measure.period or (
        "shift"
        if shift.entry.words & (w.PERIODS["shift"] | {"schichtzeit", "schichtdauer", "schichtlange"})
        else ""
    )


def _period_with(days: Fraction) -> str:
    return "week" if days <= 7 else "month" if days <= 31 else "year"


def _net_times(shift: Value, breaks: list[Value], work: Work) -> list[tuple[Fraction, str]]:
    """The time without breaks, and its terms in the sheet's own units.

    There are two where it is open whether the breaks are taken off already.
    """
    gross, written = shift.in_unit(work.unit), _with_unit(shift.number, shift.unit or work.unit)
    breaks = [value for value in breaks if "total" in value.entry.words] or breaks
    if not breaks or shift.entry.words & {"net", "nettoarbeitszeit"}:
        return [(gross, written)]
    # Breaks without a unit beside a shift in hours are minutes.
    usual = SECONDS_IN["min"] if shift.unit == _HOUR else shift.unit
    breaks = [value._replace(unit=value.unit or usual) for value in breaks]
    pause = sum((value.in_unit(work.unit or shift.unit) for value in breaks), Fraction())
    if not 0 < pause < gross:
        return [(gross, written)]
    whole_hours = shift.unit and (shift.number * shift.unit / _HOUR).denominator == 1
    is_gross = not shift.entry.words & w.NET and (
        whole_hours or shift.entry.words & {"length", "duration", "gross"}
    )
    less = " - ".join(_with_unit(value.number, value.unit or work.unit) for value in breaks)
    net = (gross - pause, f"{written} - {less} of breaks")
    return [net] if is_gross else [net, (gross, f"{written} net of breaks")]


def _counts(shift: Value, values: dict[str, list[Value]], wanted: str) -> Iterator[tuple[Fraction, str]]:
    """How many times the working time may go into the demand's period, the likeliest first."""
    shifts = next(
        (v.number for v in values["shifts"] if v.number and v.entry.measure.period in ("", "day")), Fraction(1)
    )
    days = {
        value.entry.measure.period or _period_with(value.number): value.number
        for value in values["days"]
        if value.number
    }
    in_shifts = {"shift": [Fraction(1)], "day": [shifts], "hour": [Fraction(1)]}
    for period, usual in _USUAL_DAYS.items():
        counted = [v.number for v in values["shifts"] if v.number and v.entry.measure.period == period]
        in_shifts[period] = counted[:1] or [
            shifts * count for count in ([days[period]] if period in days else usual)
        ]
    if not _period(shift) and not values["shifts"] and not days:
        yield Fraction(1), ""
        return
    for own in [_period(shift)] if _period(shift) else ["shift", "day", *[wanted] * (wanted in days)]:
        for period in [wanted] if wanted else [*["day"] * (shifts > 1), own, *days]:
            for length in in_shifts[period] if period != own else in_shifts[own][:1]:
                yield length / in_shifts[own][0], f" a {period}" * (period != own or shifts > 1)
