"""From the results of an experiment to means, an ANOVA and Duncan's test."""

import math
from collections import defaultdict
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from importlib import import_module
from statistics import fmean
from typing import TYPE_CHECKING, Any

from ..errors import InputError, MmalbError, listing
from .observations import Source, observations
from .results import Row

if TYPE_CHECKING:
    from matplotlib.axes import Axes

    from .anova import Anova, Effect
    from .duncan import Duncan

FORMAT = 1
MOST_ALGORITHMS = 100
_LESS_IS_BETTER = ("stations", "makespan", "least_makespan", "evaluations", "seconds")


@dataclass(frozen=True, repr=False)
class Analysis:
    """What `analyze` returns. Print it to see its tables.

    `means` has the mean response of each algorithm, the best first, and `summary` the means of all that was
    recorded. `interactions[factor][algorithm][level]` is the mean at one level of another factor. `anova` is
    empty and `duncan` is None where the runs allow no test, and `notes` says why.
    """

    response: str
    alpha: float
    paired: bool
    runs: int
    factors: dict[str, list[str]]
    means: dict[str, float]
    summary: dict[str, dict[str, float | None]]
    interactions: dict[str, dict[str, dict[str, float]]]
    anova: tuple["Effect", ...]
    duncan: "Duncan | None"
    notes: tuple[str, ...]
    standard_errors: dict[str, float]

    def to_dict(self) -> dict[str, Any]:
        """What `mmalb analyze --json` prints."""
        return {"format": FORMAT, **_plain(vars(self))}

    def plot_means(self, ax: "Axes | None" = None) -> "Axes":
        """Draw each algorithm's mean, with its standard error and its groups in Duncan's test."""
        from .plots import plot_means

        return plot_means(self, ax)

    def plot_interaction(self, factor: str, ax: "Axes | None" = None) -> "Axes":
        """Draw each algorithm's mean at each level of "size" (or "file") or of "cycle_time"."""
        from .plots import plot_interaction

        return plot_interaction(self, factor, ax)

    def __repr__(self) -> str:
        from .tables import as_text

        return as_text(self)


def analyze(results: Source, *, response: str = "F", alpha: float = 0.05, paired: bool = False) -> Analysis:
    """Compare the algorithms in a results file, or in the rows that `experiment` returns.

    The factors are the size (or the file), the algorithm and the cycle time, as in section 5 of the paper.
    `response` is any column of numbers. `paired` makes a block of the runs that share a line, a cycle time and
    a replication, which takes the differences between lines out of the error. Needs the extra `study`.
    """
    check_request(alpha)
    from .anova import anova
    from .duncan import duncan

    rows, response, measures, notes = observations(results, response)
    for row in rows:
        row["file"] = row.get("file") or row.get("size", "")
    factors = _factors(rows, notes)
    algorithms = _levels(rows, "algorithm")
    if len(algorithms) > MOST_ALGORITHMS:
        raise InputError(f"the results have {len(algorithms):,} algorithms, and the limit is {MOST_ALGORITHMS}")
    paired = paired and len(algorithms) > 1
    if paired and "replication" not in rows[0]:
        raise InputError("a paired analysis needs the column 'replication'")
    others = [factor for factor in factors if factor != "algorithm"]
    shared = [*others, "replication"] if paired else others
    cases = _common_cases(rows, shared, notes)
    summary = {
        name: {each: _mean([case[name] for case in cases], each) for each in measures} for name in algorithms
    }
    means = {name: summary[name][response] or 0.0 for name in algorithms}
    ranking = sorted(algorithms, key=means.__getitem__, reverse=response not in _LESS_IS_BETTER)
    means = {name: means[name] for name in ranking}
    blocks = [tuple(row[name] for name in shared) for row in rows] if paired else ()
    columns = {factor: [row[factor] for row in rows] for factor in factors}
    table = anova([row[response] for row in rows], columns, alpha, blocks)
    if factors:
        notes += _caveats(table, rows, factors, response)
    error = table.error if table else None
    variances = {
        name: error.mean_square * sum(1 / len(case[name]) for case in cases) / len(cases) ** 2
        for name in ranking
        if error and error.mean_square
    }
    return Analysis(
        response=response,
        alpha=alpha,
        paired=paired,
        runs=len(rows),
        factors={factor: _levels(rows, factor) for factor in factors},
        means=means,
        summary={name: summary[name] for name in ranking},
        interactions={factor: _interaction(rows, cases, factor, response) for factor in others},
        anova=(*table.effects, table.error, table.total) if table else (),
        duncan=duncan(means, variances, error.df, alpha) if error and len(variances) > 1 else None,
        notes=tuple(notes),
        standard_errors={name: variance**0.5 for name, variance in variances.items()},
    )


def check_request(alpha: float) -> None:
    """Raise what would stop any analysis, whatever the results."""
    if not isinstance(alpha, int | float) or not 0.0001 <= alpha <= 0.25:
        raise InputError(f"the significance level is from 0.0001 to 0.25, such as 0.05, not {alpha!r}")
    try:
        import_module("scipy.stats")
    except ImportError:
        raise MmalbError(
            'the statistics need SciPy, which the extra "study" installs. '
            'Run pip install ".[study]" in the folder of mmalb-deap, or pip install scipy.'
        ) from None


# The runs of each algorithm on the same lines.
_Case = dict[str, list[Row]]


def _factors(rows: list[Row], notes: list[str]) -> list[str]:
    line = "size" if all(row["file"] == row.get("size", "") for row in rows) else "file"
    factors = [name for name in (line, "algorithm", "cycle_time") if len({row.get(name) for row in rows}) > 1]
    if {line, "cycle_time"} <= set(factors) and len(_grouped(rows, [line, "cycle_time"])) == len(
        _grouped(rows, [line])
    ):
        factors.remove("cycle_time")
        notes.append(f"Each {line} has a single cycle time, so the cycle time is no factor of its own.")
    if "algorithm" not in factors:
        notes.append("There is only one algorithm, so there is none to compare it with.")
    return factors


def _common_cases(rows: list[Row], shared: list[str], notes: list[str]) -> list[_Case]:
    """An algorithm that lacks the hard lines must not look the better for it."""
    count = len(_levels(rows, "algorithm"))
    cases = {
        key: {name: runs for (name,), runs in _grouped(group, ["algorithm"]).items()}
        for key, group in _grouped(rows, shared).items()
    }
    partial = [
        " ".join(f"{name} {level}" for name, level in zip(shared, key, strict=True))
        for key, case in cases.items()
        if len(case) < count
    ]
    if len(partial) == len(cases):
        raise InputError(f"the algorithms cannot be compared: no {' and '.join(shared)} has a run of each of them")
    if partial:
        notes.append(
            f"The means and Duncan's test leave out what some algorithm has no run of: {listing(partial, 6)}."
        )
    return [case for case in cases.values() if len(case) == count]


def _caveats(table: "Anova | None", rows: list[Row], factors: list[str], response: str) -> Iterable[str]:
    if table is None:
        yield "There are too few runs to estimate the error, so nothing is tested. Add a replication."
        return
    cells = _grouped(rows, factors)
    possible = math.prod(len(_levels(rows, factor)) for factor in factors)
    if len(cells) < possible or len(set(map(len, cells.values()))) > 1:
        yield (
            "The cells have unequal numbers of runs, so the sums of squares (type II) need not add up. "
            "In the means, every cell counts the same."
        )
    if table.pooled:
        yield f"No cell has a second replication, so {listing(table.pooled)} serves as the error and is not tested."
    if table.confounded:
        yield f"Too many cells are empty to test {listing(table.confounded)}."
    if not table.error.mean_square:
        yield f"The error in {response} is exactly 0, so no test applies. Compare the means as they are."


def _interaction(rows: list[Row], cases: list[_Case], factor: str, response: str) -> dict[str, dict[str, float]]:
    at_level = defaultdict(list)
    for case in cases:
        at_level[next(iter(case.values()))[0][factor]].append(case)
    levels = [level for level in _levels(rows, factor) if level in at_level]
    return {
        name: {level: _mean([case[name] for case in at_level[level]], response) or 0.0 for level in levels}
        for name in _levels(rows, "algorithm")
    }


def _mean(cells: Sequence[list[Row]], measure: str) -> float | None:
    """The mean of the cells' means, or None if a run lacks this measure."""
    if any(row[measure] is None for cell in cells for row in cell):
        return None
    return fmean(fmean(row[measure] for row in cell) for cell in cells)


def _grouped(rows: list[Row], columns: list[str]) -> dict[tuple[str, ...], list[Row]]:
    groups = defaultdict(list)
    for row in rows:
        groups[tuple(row[column] for column in columns)].append(row)
    return groups


def _levels(rows: list[Row], factor: str) -> list[str]:
    """Sizes and cycle times in rising order, and names as they come."""
    levels = list(dict.fromkeys(row[factor] for row in rows))
    try:
        return levels if factor in ("algorithm", "file") else sorted(levels, key=float)
    except ValueError:
        return levels


def _plain(value: Any) -> Any:
    if hasattr(value, "_asdict"):
        value = value._asdict()
    if isinstance(value, dict):
        return {key: _plain(item) for key, item in value.items()}
    return list(map(_plain, value)) if isinstance(value, list | tuple) else value
