"""Duncan's multiple range test."""

import math
from collections.abc import Mapping
from functools import cache
from itertools import accumulate, combinations
from string import ascii_lowercase
from typing import NamedTuple

from scipy import stats


class Range(NamedTuple):
    """For `span` means in a row: the significant studentized range, and that times the standard error."""

    span: int
    significant_range: float
    least_significant_range: float


class Comparison(NamedTuple):
    better: str
    worse: str
    difference: float
    least_significant_range: float
    significant: bool


class Duncan(NamedTuple):
    """Each of `groups` holds algorithms that the test cannot tell apart, the best group first."""

    standard_error: float
    df: int
    ranges: tuple[Range, ...]
    comparisons: tuple[Comparison, ...]
    groups: tuple[tuple[str, ...], ...]

    def letters(self, algorithm: str) -> str:
        """A letter for each group that holds the algorithm. More than 26 groups are numbered."""
        places = [place for place, group in enumerate(self.groups) if algorithm in group]
        if len(self.groups) > len(ascii_lowercase):
            return ",".join(str(place + 1) for place in places)
        return "".join(ascii_lowercase[place] for place in places)


def duncan(means: Mapping[str, float], variances: Mapping[str, float], df: int, alpha: float) -> Duncan:
    """Compare `means`, given best first. Where their `variances` differ, a pair uses its own two (Kramer)."""
    names = list(means)
    spans = range(2, len(names) + 1)
    # With few degrees of freedom the quantile falls as the span grows. The published tables keep it level.
    significant = dict(zip(spans, accumulate((_quantile(span, df, alpha) for span in spans), max), strict=True))
    pairs = {
        (first, last): (
            abs(means[names[first]] - means[names[last]]),
            significant[last - first + 1] * math.sqrt((variances[names[first]] + variances[names[last]]) / 2),
        )
        for first, last in combinations(range(len(names)), 2)
    }
    # No two means differ within a wider run whose ends do not.
    alike = [(place, place) for place in range(len(names))]
    alike += [pair for pair, (difference, least) in pairs.items() if difference <= least]
    runs: list[tuple[int, int]] = []
    for first, last in sorted(alike, key=lambda pair: (pair[0], -pair[1])):
        if not runs or last > runs[-1][1]:
            runs.append((first, last))
    error = math.sqrt(sum(variances.values()) / len(names))
    return Duncan(
        error,
        df,
        tuple(Range(span, value, value * error) for span, value in significant.items()),
        tuple(
            Comparison(names[one], names[other], *figures, not any(a <= one and other <= b for a, b in runs))
            for (one, other), figures in pairs.items()
        ),
        tuple(tuple(names[first : last + 1]) for first, last in runs),
    )


@cache
def _quantile(span: int, df: int, alpha: float) -> float:
    return float(stats.studentized_range.ppf((1 - alpha) ** (span - 1), span, df))
