"""The loop of the paper (section 4.6), in the form of DEAP's own algorithms."""

import math
import random
from collections.abc import Sequence
from typing import Annotated

from deap import base, tools
from pydantic import Field

from ..plugin.individual import Individual, figures_of, with_valid_plans

Probability = Annotated[float, Field(ge=0, le=1)]


def ea_paper(
    population: list[Individual],
    toolbox: base.Toolbox,
    ngen: int = 20,
    share: Probability = 0.3,
    mutpb: Probability = 0.3,
    stats: tools.Statistics | None = None,
    halloffame: tools.HallOfFame | None = None,
    verbose: bool = False,
) -> tuple[list[Individual], tools.Logbook]:
    """Evolve `population` in place, as Sivasankaran and Shahabudeen (2016) do, and return it with a logbook.

    Each generation rescores everyone against the population's least makespan, selects the `share` of them
    (an even number), and mates them in pairs. Each chromosome of an offspring mutates with probability
    `mutpb`. Offspring replace their parents, so pass a `halloffame` to keep the best.

    The rescored fitness serves selection only. The one stored on an individual keeps the problem's fixed
    reference makespan, and so stays comparable across generations.
    """
    logbook = tools.Logbook()
    logbook.header = ["gen", "nevals", *(stats.fields if stats else [])]
    for generation in range(ngen + 1):
        if generation:
            _replace_parents(population, toolbox, share, mutpb)
        new = [individual for individual in population if not individual.fitness.valid]
        for individual, values in zip(new, toolbox.map(toolbox.evaluate, new), strict=True):
            individual.fitness.values = values
        if halloffame is not None:
            halloffame.update(population)
        logbook.record(gen=generation, nevals=len(new), **(stats.compile(population) if stats else {}))
        if verbose:
            print(logbook.stream)
    return population, logbook


def least_makespan(individuals: Sequence[Individual]) -> float | None:
    return min((figures_of(each).makespan for each in with_valid_plans(individuals)), default=None)


def _replace_parents(population: list[Individual], toolbox: base.Toolbox, share: float, mutpb: float) -> None:
    rescored = [toolbox.clone(individual) for individual in population]
    least = least_makespan(population)
    for individual in rescored:
        if least and individual.figures:
            individual.fitness.values = individual.fitness.objective.values(individual.figures, least)
    pairs = min(max(1, math.floor(round(share * len(population), 9) / 2 + 0.5)), len(population) // 2)
    parents = toolbox.select(rescored, 2 * pairs)
    offspring = [toolbox.clone(parent) for parent in parents]
    for second in range(1, len(offspring), 2):
        offspring[second - 1], offspring[second] = toolbox.mate(offspring[second - 1], offspring[second])
    for place, child in zip(_places(rescored, parents), offspring, strict=True):
        population[place] = _mutated(toolbox, child, mutpb)
        del population[place].fitness.values


def _places(everyone: list[Individual], parents: Sequence[Individual]) -> list[int]:
    """Where each parent stands. One that a selection drew twice gives its second offspring a weak place."""
    free = {id(individual): place for place, individual in enumerate(everyone)}
    own = [free.pop(id(parent), None) for parent in parents]
    weakest = iter(sorted(free.values(), key=lambda place: everyone[place].fitness) if None in own else ())
    return [next(weakest) if place is None else place for place in own]


def _mutated(toolbox: base.Toolbox, child: Individual, mutpb: float) -> Individual:
    """A researcher's own `mutate` knows no `chance`. Only a call can tell, as decorators hide the signature."""
    try:
        return toolbox.mutate(child, chance=mutpb)[0]
    except TypeError as error:
        if "'chance'" not in str(error):
            raise
    return toolbox.mutate(child)[0] if random.random() < mutpb else child
