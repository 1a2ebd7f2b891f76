"""The move `climb`: annealing against a judge that the kernels do not know, such as a user's own objective."""

import math
import random
from collections.abc import Callable, Collection
from dataclasses import dataclass
from typing import NamedTuple

from .budget import Budget
from .neighbours import Arrangement, Neighbours
from .recipe import log_uniform


@dataclass(frozen=True)
class Climbing:
    work_per_trial: int = 2_000  # for an objective that takes no time of its own
    work_per_refusal: int = 400  # for a change that breaks a rule of the line
    heat: tuple[float, float] = (0.05, 2.0)  # the first temperature, in small losses
    cooling: float = 10.0  # the first temperature over the last
    small_loss: float = 0.25  # the share of the losses seen that are below a small one
    adaptation: float = 0.2  # how far one loss moves that estimate, as a logarithm
    guard: float = 4.0  # times colder for a value that has priority over another


PARAMETERS = Climbing()


class Verdict(NamedTuple):
    score: tuple[float, ...]  # higher is better, and an earlier value has priority
    level: int


# None for an arrangement that breaks a rule of the line.
Judge = Callable[[Arrangement], Verdict | None]


def climb(
    neighbours: Neighbours, judge: Judge, budget: Budget, starts: Collection[Arrangement], highest: float
) -> tuple[Arrangement, int]:
    """The best line of a walk from the best start, and the trials. It keeps to the level `highest` if it can."""
    judged = [(start, verdict) for start in starts if (verdict := judge(start))]
    now, first = max(judged, key=lambda each: (-max(highest, each[1].level), each[1].score))
    best, score, record = now, first.score, first.score
    highest, trials = max(highest, first.level), len(judged)
    losses, heat = _Losses(), log_uniform(*PARAMETERS.heat)
    while budget.open:
        tried = neighbours.near(now)
        verdict = tried and judge(tried)
        budget.spend(PARAMETERS.work_per_trial if verdict else PARAMETERS.work_per_refusal)
        trials += bool(verdict)
        if tried is None or not verdict or verdict.level > highest:
            continue
        if verdict.score >= score or losses.bear(score, verdict.score, heat / PARAMETERS.cooling**budget.progress):
            now, score = tried, verdict.score
            if score >= record:
                best, record = now, score
    return best, trials


class _Losses:
    """Nothing is known of the scale of a user's values, so temperatures are measured in the losses met."""

    def __init__(self) -> None:
        self._small: dict[int, float] = {}

    def bear(self, score: tuple[float, ...], worse: tuple[float, ...], heat: float) -> bool:
        place = next(place for place, value in enumerate(score) if value != worse[place])
        loss = score[place] - worse[place]
        if not math.isfinite(loss):
            return False
        small = self._small.setdefault(place, loss)
        # A running quantile. A mean would follow the rare penalty that is a thousand times the rest.
        self._small[place] *= math.exp(PARAMETERS.adaptation * (PARAMETERS.small_loss - (loss < small)))
        temperature = heat * min(small, self._small[place]) / (PARAMETERS.guard if place < len(score) - 1 else 1)
        return loss < temperature * random.expovariate(1)
