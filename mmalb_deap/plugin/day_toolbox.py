"""The toolbox for a day's sequence: the same individuals and operators, with nothing to balance."""

import random
from collections.abc import Sequence
from typing import Any, cast

from deap import base

from ..heuristics.launch_order import Sequencer
from ..line.day import Day
from ..line.mix import level_sequence
from . import catalog, variation
from .config import Config
from .fitness import Fitness, Objective
from .individual import Individual

# The values are set directly, so no function of figures is needed.
_LEAST_OVERLOAD = Objective((-1.0,), cast(Any, None))


def day_toolbox(day: Day, config: Config) -> base.Toolbox:
    """An individual's fitness is its overload, in the ticks of `toolbox.sequencer`."""

    def guarded(slot: str) -> variation.Guarded:
        # Of a problem, the check of a model chromosome needs only the mix.
        return variation.guarded(cast(Any, day), slot, getattr(config, slot).name, catalog.operator(config, slot))

    varied = variation.Variation((guarded("model_crossover"),), (guarded("model_mutation"),))
    toolbox = base.Toolbox()
    toolbox.sequencer = sequencer = Sequencer(day)
    level = level_sequence(day.mix)
    toolbox.register("individual", lambda: launching(random.sample(level, len(level))))
    toolbox.register("evaluate", lambda individual: (sequencer.overload(individual.models),))
    toolbox.register("mate", varied.mate)
    toolbox.register("mutate", varied.mutate)
    toolbox.register("select", catalog.operator(config, "selection"))
    return toolbox


def launching(sequence: Sequence[int], overload: int | None = None) -> Individual:
    individual = Individual([0], sequence, fitness=Fitness(_LEAST_OVERLOAD))
    if overload is not None:
        individual.fitness.values = (overload,)
    return individual
