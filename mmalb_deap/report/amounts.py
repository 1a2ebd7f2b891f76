"""Numbers, times and counts as the terminal, the page and the workbook write them. All of it is ASCII."""

import math
import re
from fractions import Fraction

from ..formats.values.quantities import SECONDS_IN
from ..formats.values.units import UNIT_NAMES

_UNIT_WORDS = {"s": "seconds", "min": "minutes", "h": "hours"}
# Not a name in quotes, and not a least value that is to be typed back in.
_DECIMAL = re.compile(r"(?<![\w.'])\d+\.\d+(?![\w']|\.\d|%? or longer)")
_MOST_DECIMALS_TYPED = 6


def number(value: float | Fraction) -> str:
    """Three decimals at most, but four digits at least, so that times in hours stay apart."""
    value = float(value)
    rounded = float(f"{value:.4g}") if abs(value) < 1 else value
    decimals = 12 if abs(value) < 1 else 3
    # Adding 0 turns -0.0 into 0.0.
    return f"{round(rounded, decimals) + 0:.{decimals}f}".rstrip("0").rstrip(".")


def rounded(message: str) -> str:
    """With its endless decimals cut short, unless two of its numbers would then look alike."""

    def short(text: str) -> str:
        return number(float(text)) if len(text.partition(".")[2]) > _MOST_DECIMALS_TYPED else text

    numbers = set(re.findall(r"\d+(?:\.\d+)?", message))
    if len({number(float(text)) for text in numbers if len(text) < 20}) < len(numbers):
        return message
    return _DECIMAL.sub(lambda found: short(found[0]), message)


def unit_name(unit: Fraction | None) -> str:
    return UNIT_NAMES.get(unit, "") if unit else ""


def unit_in_words(unit: Fraction | None) -> str:
    return _UNIT_WORDS.get(unit_name(unit), unit_name(unit)) or "the unit of the time study"


def time(value: float | Fraction, unit: Fraction | None) -> str:
    return f"{number(value)} {unit_name(unit)}".rstrip()


def working_time(value: Fraction, unit: Fraction | None) -> str:
    """Also in the larger units, in which people think of a shift."""
    sizes = (SECONDS_IN["min"], SECONDS_IN["h"])
    larger = [time(value * unit / size, size) for size in sizes if unit and size > unit]
    return time(value, unit) + f" ({', '.join(larger)})" * bool(larger)


def brief(value: float) -> str:
    """A mean or an index: four digits are enough to read."""
    return number(round(value, 1) if abs(value) >= 100 else float(f"{value:.4g}"))


def rough(estimate: float) -> str:
    """A simulated time, without the digits that are only noise."""
    return number(round(estimate) if estimate >= 1000 else float(f"{estimate:.4g}"))


def window(needed: float | None) -> str:
    """Rounded up, so that it is enough if it is typed back in."""
    if needed is None:
        return "none would do"
    shown = float(number(needed))
    return number(
        shown if shown >= needed else shown + (0.001 if needed >= 1 else 10 ** (math.floor(math.log10(needed)) - 3))
    )


def percent(value: float) -> str:
    return f"{round(value, 1) + 0:.1f}%"


def chance(probability: float) -> str:
    return "<0.1%" if probability < 0.0005 else ">99.9%" if probability > 0.9995 else percent(100 * probability)


def count(amount: float, noun: str) -> str:
    return f"{amount:,.0f} {noun}{'' if amount == 1 else 's'}"
