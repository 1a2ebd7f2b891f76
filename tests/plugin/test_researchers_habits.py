"""What DEAP's users do beyond its loops: decorators, `creator` classes, several toolboxes, and slips."""

import pickle
import random
import sys

import numpy as np
import pytest
from deap import algorithms, base, creator, gp, tools

import mmalb_deap as mm


@pytest.fixture(autouse=True)
def seeded():
    random.seed(1)


def toolbox_for(problem, config="algs4", **overrides):
    return mm.register(base.Toolbox(), problem, config, overrides=overrides)


@pytest.mark.parametrize(("alias", "count"), [("mate", 2), ("mutate", 1), ("improve", 1), ("construct", 0)])
def test_a_decorator_sees_only_the_individuals(paper, alias, count):
    toolbox, seen = toolbox_for(paper, "default"), []
    toolbox.decorate(alias, lambda function: lambda *given: (seen.append(given), function(*given))[1])
    individuals = toolbox.population(count)
    getattr(toolbox, alias)(*individuals)
    assert seen == [tuple(individuals)]


def test_a_static_limit_puts_a_parent_back(paper):
    toolbox = toolbox_for(paper)
    toolbox.decorate("mutate", gp.staticLimit(key=lambda individual: 1, max_value=0))
    for parent in toolbox.population(10):
        assert toolbox.mutate(toolbox.clone(parent)) == [parent]


@pytest.mark.parametrize(("objective", "weights"), [("pareto", (1, -1)), ("f", (1,))])
@pytest.mark.parametrize("sent", [lambda values: values, lambda values: pickle.loads(pickle.dumps(values))])
def test_a_fitness_takes_the_weights_of_the_toolbox_that_evaluates(paper, objective, weights, sent):
    toolbox, stranger = toolbox_for(paper, objective=objective), toolbox_for(paper, "default").individual()
    for individual in (stranger, mm.Individual(stranger.tasks, stranger.models)):
        values = toolbox.evaluate(individual)
        individual.fitness.values = sent(values)
        assert (individual.fitness.weights, individual.fitness.values) == (weights, values)


def test_the_papers_individual_can_be_improved(paper):
    (improved,) = toolbox_for(paper, "default").improve(toolbox_for(paper).individual())
    assert improved.fitness.values[0] == improved.figures.stations == 5


def test_a_creator_class_keeps_its_fitness_and_fills_the_population(paper, monkeypatch):
    for name in ("Shortest", "Mine"):
        monkeypatch.setattr(creator, name, None, raising=False)
        delattr(creator, name)
    creator.create("Shortest", base.Fitness, weights=(-1.0,))
    creator.create("Mine", mm.Individual, fitness=creator.Shortest)
    toolbox = base.Toolbox()
    toolbox.register("individual", lambda: creator.Mine(random.sample(range(10), 10), [0] * 4 + [1] * 5))
    toolbox.register("evaluate", lambda individual: (toolbox.decode(individual).makespan,))
    mm.register(toolbox, paper, "algs4", keep=["individual", "evaluate"])
    population, _ = algorithms.eaMuPlusLambda(toolbox.population(8), toolbox, 8, 8, 0.5, 0.5, 3, verbose=False)
    population, _ = mm.ea_paper(population, toolbox, 2)
    assert {(type(each), type(each.fitness), each.figures) for each in population} == {
        (creator.Mine, creator.Shortest, None)
    }
    assert tools.selBest(population, 1)[0].fitness.values == min(map(toolbox.evaluate, population))


def test_registering_again_leaves_nothing_of_the_first_problem(paper):
    toolbox = mm.register(toolbox_for(paper, "default"), mm.example(), "algs4")
    assert not hasattr(toolbox, "construct") and not hasattr(toolbox, "improve")
    toolbox.register("improve", print)
    assert mm.register(toolbox, paper, "algs4").improve.func is print


def test_the_whole_default_toolbox_pickles(paper):
    assert pickle.loads(pickle.dumps(toolbox_for(paper, "default"))).construct().figures.stations == 5


def test_numpy_integers_are_numbers(paper):
    result = mm.solve(paper, "algs4", generations=np.int64(2), overrides={"population": np.int32(10)})
    assert (result.generations, result.config["population"]) == (2, 10)


@pytest.mark.parametrize(
    ("slip", "message"),
    [
        (lambda toolbox, line: toolbox.evaluate(list(range(10))), "expected an Individual.* not a list"),
        (lambda toolbox, line: toolbox.evaluate_batch([[0]]), "expected an Individual"),
        (lambda toolbox, line: toolbox.decode(tools.HallOfFame(1)), "not a HallOfFame"),
        (lambda toolbox, line: toolbox.mate(toolbox.individual(), [0]), "expected an Individual"),
        (lambda toolbox, line: toolbox.mutate([0]), "expected an Individual"),
        (lambda toolbox, line: toolbox.encode([["1"]]), "expected a Plan"),
        (lambda toolbox, line: toolbox.individual().fitness.setValues((1, 2)), "do not match the weights"),
        (lambda toolbox, line: mm.Individual([0], [0], [1.0]), "whole numbers"),
        (lambda toolbox, line: mm.register(None, line), "expected a toolbox"),
        (lambda toolbox, line: mm.solve(line, 4), "a config is"),
        (lambda toolbox, line: mm.register(toolbox, line, overrides=["population=3"]), "are a mapping"),
    ],
)
def test_a_slip_gets_a_message(paper, slip, message):
    with pytest.raises(mm.InputError, match=message):
        slip(toolbox_for(paper), paper)


@pytest.mark.parametrize(
    ("sizes", "message"), [([], "do not divide"), ([0] * 50 + [1] * 10, "50 of them are empty")]
)
def test_bad_station_sizes_are_refused_in_a_batch_too(paper, sizes, message):
    with pytest.raises(mm.OperatorError, match=message):
        toolbox_for(paper).evaluate_batch([mm.Individual(range(10), [0] * 4 + [1] * 5, sizes)])


@pytest.mark.parametrize(
    ("overrides", "message"),
    [
        ({"selection": "tournament", "selection.tournsize": 0}, "selection.tournsize = 0"),
        ({"selection": "tournament", "selection.tournsize": 2.5}, "selection.tournsize = 2.5"),
        ({"selection": "nsga2", "selection.nd": "fast"}, "'standard' or 'log'"),
        ({"loop": "simple", "loop.cxpb": 70}, "loop.cxpb = 70"),
        ({"loop": "simple", "loop.stats": True}, "loop.stats = True"),
        ({"loop.halloffame": 1}, "loop.halloffame = 1"),
        ({"loop": "mu_plus_lambda", "loop.mu": 1}, "loop.mu = 1"),
        ({"loop": "mu_plus_lambda", "loop.lambda_": 2.5}, "loop.lambda_ = 2.5"),
        ({"task_mutation": "own_operators.py:rotate"}, "Did you mean 'own_operators:rotate'"),
        ({"objective": "own_operators:makespan_only", "objective.weights": [float("nan")]}, "needs `weights`"),
        ({"seed": 1}, "Give it as --seed"),
        ({"extends": "algs1"}, "Give it as --config"),
    ],
    ids=str,
)
def test_a_bad_parameter_is_named_before_the_search(paper, overrides, message):
    with pytest.raises(mm.InputError, match=message):
        mm.solve(paper, "algs4", overrides=overrides, generations=0)


@pytest.mark.parametrize(("text", "cause"), [("def f(:", "line 1"), ("from os import no_such", "no_such")])
def test_a_module_that_does_not_load_is_named(paper, tmp_path, monkeypatch, text, cause):
    monkeypatch.setattr(sys, "path", [*sys.path, str(tmp_path)])
    (tmp_path / "unloadable.py").write_text(text)
    with pytest.raises(mm.InputError, match=f"task_mutation 'unloadable:f' cannot be imported.*{cause}"):
        toolbox_for(paper, task_mutation="unloadable:f")


def constant(first, second, value):
    return value


@pytest.mark.parametrize(
    ("slot", "value"),
    [
        *(("objective", value) for value in (5, (1, 2), (float("nan"),), ("5",))),
        *((slot, value) for slot in ("selection", "survivors", "forming") for value in (None, [0, 1])),
    ],
    ids=str,
)
def test_an_operator_that_returns_the_wrong_thing_is_named(paper, slot, value):
    choice = {"name": f"{__name__}:constant", "value": value, **({"weights": [1]} if slot == "objective" else {})}
    with pytest.raises(mm.OperatorError, match=f"{slot} .*:constant'? must return"):
        mm.solve(paper, "algs4", overrides={"loop": "memetic", slot: choice}, seed=1, generations=1)
