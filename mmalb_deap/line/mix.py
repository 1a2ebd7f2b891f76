"""From the demand for each model to its number of units in the sequence."""

import math
from collections.abc import Iterable, Sequence
from fractions import Fraction
from itertools import accumulate

from ..errors import InputError

# Long enough to keep any mix of whole percentages exact.
LONGEST_EXACT_MIX = 100


def lowest_terms(demand: Sequence[Fraction]) -> list[int]:
    scale = math.lcm(*(volume.denominator for volume in demand))
    volumes = [int(volume * scale) for volume in demand]
    divisor = math.gcd(*volumes)
    return [volume // divisor for volume in volumes]


def mix_of(demand: Sequence[Fraction], units: int | None) -> tuple[tuple[int, ...], str]:
    """The units of each model in one sequence, and a note if they had to be rounded."""
    terms = lowest_terms(demand)
    if units is None:
        units = min(sum(terms), max(LONGEST_EXACT_MIX, 2 * len(terms)))
    if units < len(terms):
        raise InputError(f"a sequence of {units} units cannot hold all {len(terms)} models")
    mix = _apportion(terms, units)
    if units % sum(terms) == 0:
        return mix, ""
    return mix, f"The mix {_ratio(terms)} is rounded to {_ratio(mix)}, a sequence of {units} units."


def level_sequence(mix: Iterable[int]) -> list[int]:
    """A launch order that spreads each model's units evenly."""
    due = [((unit + 0.5) / count, model) for model, count in enumerate(mix) for unit in range(count)]
    return [model for _, model in sorted(due)]


def count_of_orders(mix: Sequence[int]) -> int:
    """In how many ways these units can be launched."""
    return math.prod(map(math.comb, accumulate(mix), mix))


def _apportion(terms: Sequence[int], units: int) -> tuple[int, ...]:
    """Largest remainders, with at least one unit of every model."""
    shares = [Fraction(term * units, sum(terms)) for term in terms]
    counts = [max(1, math.floor(share)) for share in shares]
    models = range(len(terms))
    while sum(counts) < units:
        counts[max(models, key=lambda m: shares[m] - counts[m])] += 1
    while sum(counts) > units:
        counts[min((m for m in models if counts[m] > 1), key=lambda m: shares[m] - counts[m])] -= 1
    return tuple(counts)


def _ratio(terms: Sequence[int]) -> str:
    return ":".join(map(str, terms))
