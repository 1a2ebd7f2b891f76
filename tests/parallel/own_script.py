"""A DEAP user's program, to be run under `python -m scoop`. It writes what it finds to the file it is given."""

import json
import os
import random
import sys
import time
from pathlib import Path

from deap import algorithms, base, tools
from parallel import spies
from scoop import futures

import mmalb_deap as mm
from mmalb_deap import batch_map

problem = mm.example()


def evolved(mapper):
    toolbox = base.Toolbox()
    toolbox.register("map", mapper)
    mm.register(toolbox, problem, config="algs4")
    random.seed(1)
    best = tools.HallOfFame(1)
    population, _ = algorithms.eaSimple(
        toolbox.population(n=40), toolbox, 0.7, 0.3, 4, halloffame=best, verbose=False
    )
    return [each.fitness.values for each in population], toolbox.decode(best[0]).stations


def slowly(number, factor):
    time.sleep(0.003)
    return number * factor, os.getpid()


def spread_over_both(mapper):
    """The second worker may still be starting, so try until it has had a share."""
    for _ in range(300):
        products, pids = zip(*mapper(slowly, range(80), [2] * 80), strict=True)
        if len(set(pids)) == 2:
            break
    return list(products), len(set(pids))


if __name__ == "__main__":
    found = {
        "batches": spread_over_both(batch_map),
        "lambda": batch_map(lambda number: time.sleep(0.01) or -number, range(12)),
        "evolved": [evolved(mapper) for mapper in (map, futures.map, batch_map)],
        "solved": spies.answer(spies.solve(workers=2, overrides=spies.watched(Path.cwd(), workers=2))),
        "batches after tiny tasks": spread_over_both(batch_map),
    }
    Path(sys.argv[1]).write_text(json.dumps(found))
