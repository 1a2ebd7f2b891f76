"""Analysis of variance for crossed factors, with equal, unequal or empty cells.

A term's sum of squares is what it explains beyond all the terms that do not contain it (type II). With equal
cells that is the textbook's table. Degrees of freedom come from ranks, which keeps them right when cells are
empty; the tables of statsmodels are not made for that.
"""

from collections.abc import Mapping, Sequence
from functools import cache
from itertools import combinations
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray
from scipy import sparse, stats

from ..errors import InputError

Term = tuple[str, ...]
Codes = NDArray[np.intp]

_MOST_EQUATIONS = 10_000
# Of the total sum of squares. Anything less is rounding.
_NOISE = 1e-12


class Effect(NamedTuple):
    """A row of the table. There is no test for the error and the total, nor where the error is 0."""

    source: str
    sum_of_squares: float
    df: int
    mean_square: float | None = None
    F: float | None = None
    F_critical: float | None = None
    p: float | None = None
    significant: bool | None = None


class Anova(NamedTuple):
    """`pooled` names the interactions that serve as the error, and `confounded` what cannot be tested."""

    effects: tuple[Effect, ...]
    error: Effect
    total: Effect
    pooled: tuple[str, ...]
    confounded: tuple[str, ...]


def anova(
    values: Sequence[float], factors: Mapping[str, Sequence[object]], alpha: float, blocks: Sequence[object] = ()
) -> Anova | None:
    """The table, or None if nothing is left to estimate the error from.

    With `blocks`, the first row is theirs, and only the terms with the factor "algorithm" follow.
    """
    response = np.array(values, float) - np.mean(values)
    codes = {name: _codes(levels) for name, levels in {**factors, "block": blocks}.items()}
    total = Effect("total", float(response @ response) if np.ptp(values) else 0.0, len(response) - 1)

    @cache
    def fit(*terms: Term) -> tuple[float, int]:
        widest = [term for term in terms if not any(set(term) < set(other) for other in terms)]
        return _residual(response, [_codes(list(zip(*map(codes.get, term), strict=True))) for term in widest])

    def effect(source: str, squares: float, df: int) -> Effect:
        squares = squares if squares > _NOISE * total.sum_of_squares > 0 else 0.0
        return Effect(source, squares, df, squares / df if df else None)

    every = [term for order in range(len(factors)) for term in combinations(factors, order + 1)]
    if blocks:
        every = [("block",), *(term for term in every if "algorithm" in term)]
    for order in range(len(factors), 0, -1):
        terms = [term for term in every if len(term) <= order]
        if (error := effect("error", *fit(*terms))).df:
            break
    else:
        return None
    effects = []
    for term in terms:
        others = [other for other in terms if not set(term) <= set(other)]
        if term == ("block",):
            # Interactions with the algorithm would take up the differences between the blocks.
            others = [other for other in others if len(other) == 1]
        (without, df_without), (left, df_left) = fit(*others), fit(*others, term)
        effects.append(effect(_name(term), without - left, df_without - df_left))
    return Anova(
        tuple(_tested(each, error, alpha) for each in effects if each.df),
        error,
        total,
        pooled=tuple(_name(term) for term in every if term not in terms),
        confounded=tuple(each.source for each in effects if not each.df),
    )


def _tested(effect: Effect, error: Effect, alpha: float) -> Effect:
    if not error.mean_square:
        return effect
    ratio = effect.sum_of_squares / effect.df / error.mean_square
    p = float(stats.f.sf(ratio, effect.df, error.df))
    critical = float(stats.f.isf(alpha, effect.df, error.df))
    return effect._replace(F=ratio, F_critical=critical, p=p, significant=p < alpha)


def _residual(response: NDArray[np.float64], groupings: list[Codes]) -> tuple[float, int]:
    """The sum of squares and the degrees of freedom that are left when each group has an effect of its own."""
    finest, *others = sorted(groupings, key=np.max, reverse=True) or [np.zeros(len(response), np.intp)]
    sizes = np.bincount(finest)

    def centred(values: NDArray[np.float64]) -> NDArray[np.float64]:
        return values - (np.bincount(finest, values) / sizes)[finest]

    # Taking out the means of the finest grouping leaves few equations, even for hundreds of lines.
    left, rank = centred(response), len(sizes)
    if others:
        columns = sparse.hstack([_indicators(each) for each in others], format="csr")
        if columns.shape[1] > _MOST_EQUATIONS:
            raise InputError("the results have too many levels for one analysis. Analyse a part of them.")
        shared = _indicators(finest).T @ columns
        scales, axes = np.linalg.eigh((columns.T @ columns - shared.T @ sparse.diags(1 / sizes) @ shared).toarray())
        free = scales > 1e-10 * max(1.0, scales[-1])
        weights = axes[:, free] @ (axes[:, free].T @ (columns.T @ left) / scales[free])
        left, rank = left - centred(columns @ weights), rank + int(free.sum())
    return float(left @ left), len(response) - rank


def _indicators(codes: Codes) -> sparse.csr_array:
    return sparse.csr_array((np.ones(len(codes)), (np.arange(len(codes)), codes)))


def _codes(levels: Sequence[object]) -> Codes:
    numbers: dict[object, int] = {}
    return np.array([numbers.setdefault(level, len(numbers)) for level in levels], np.intp)


def _name(term: Term) -> str:
    return " × ".join(term)
