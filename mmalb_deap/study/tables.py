"""An analysis as plain text."""

import math
import textwrap
from collections.abc import Iterable, Iterator
from typing import TYPE_CHECKING

from ..text import printable

if TYPE_CHECKING:
    from .analysis import Analysis
    from .duncan import Duncan

_WIDTH = 110
_MOST_COMPARISONS = 28


def as_text(analysis: "Analysis") -> str:
    notes = [line for note in analysis.notes for line in textwrap.wrap(printable(note), _WIDTH)]
    return "\n\n".join("\n".join(part) for part in (*_parts(analysis), notes) if part)


def _parts(analysis: "Analysis") -> Iterator[list[str]]:
    response, test = printable(analysis.response), analysis.duncan
    measures = list(next(iter(analysis.summary.values())))
    yield [
        f"Means, from {analysis.runs} run{'s' * (analysis.runs > 1)}",
        *_table(
            ["algorithm", *measures],
            ([name, *(_figure(means[each], 2) for each in measures)] for name, means in analysis.summary.items()),
        ),
    ]
    if analysis.anova:
        rows = (
            [
                *(row.source, _figure(row.sum_of_squares), str(row.df), _figure(row.mean_square)),
                *(_figure(row.F), _figure(row.F_critical), _chance(row.p), _verdict(row.significant)),
            ]
            for row in analysis.anova
        )
        header = ["source", "sum of squares", "df", "mean square", "F ratio", "critical", "p", "significant"]
        yield [f"Analysis of variance of {response}, at α = {analysis.alpha:g}", *_table(header, rows)]
    if test:
        yield from _duncan(analysis, test)


def _duncan(analysis: "Analysis", test: "Duncan") -> Iterator[list[str]]:
    yield [
        f"Duncan's multiple range test: standard error {_figure(test.standard_error)}, df {test.df}",
        *_table(
            ["means spanned", "significant range", "least significant range"],
            ([str(span), *map(_figure, figures)] for span, *figures in test.ranges),
        ),
    ]
    if len(test.comparisons) <= _MOST_COMPARISONS:
        yield _table(
            ["pair", "difference", "least significant range", "significant"],
            (
                [f"{better} and {worse}", _figure(difference), _figure(least), _verdict(significant)]
                for better, worse, difference, least, significant in test.comparisons
            ),
        )
    yield [
        *_table(
            ["algorithm", f"mean {analysis.response}", "group"],
            ([name, _figure(mean, 2), test.letters(name)] for name, mean in analysis.means.items()),
        ),
        "Algorithms that share a group do not differ significantly.",
    ]


def _table(header: list[str], rows: Iterable[list[str]]) -> list[str]:
    cells = [list(map(printable, row)) for row in (header, *rows)]
    first, *others = (max(map(len, column)) for column in zip(*cells, strict=True))
    return ["  ".join([row[0].ljust(first), *map(str.rjust, row[1:], others)]).rstrip() for row in cells]


def _figure(value: float | None, places: int = 3) -> str:
    """A small figure, such as a variance of seconds, keeps two digits."""
    if value is None:
        return ""
    return f"{value:.{max(places, 1 - math.floor(math.log10(abs(value)))) if abs(value) > 1e-9 else places}f}"


def _chance(p: float | None) -> str:
    return "" if p is None else "<0.0001" if p < 0.0001 else f"{p:.4f}"


def _verdict(significant: bool | None) -> str:
    return "" if significant is None else "yes" if significant else "no"
