"""Mutation for both chromosomes."""

import random

from .crossover import Genes


def mut_swap(individual: Genes) -> tuple[Genes]:
    """Swap the genes at two different positions."""
    if len(individual) > 1:
        first, second = random.sample(range(len(individual)), 2)
        individual[first], individual[second] = individual[second], individual[first]
    return (individual,)
