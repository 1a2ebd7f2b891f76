import sys
from pathlib import Path

import pytest

import mmalb_deap as mm
from mmalb_deap.plugin.config import load_config, parse_override

SAMPLE = Path(__file__).parent.parent / "samples" / "config-1.toml"


def solve(problem, overrides, config="algs1"):
    return mm.solve(problem, config, overrides=overrides, seed=1, generations=3)


@pytest.mark.parametrize(
    ("preset", "crossover", "forming"),
    [
        ("algs1", "cyclic", "serial"),
        ("algs2", "forward", "serial"),
        ("algs3", "reverse", "serial"),
        ("algs4", "cyclic", "best_fit"),
    ],
)
def test_the_presets_have_the_papers_settings(preset, crossover, forming):
    config = load_config(preset)
    assert (config.population, config.generations, config.time_limit) == (50, 20, None)
    assert config.loop.model_dump() == {"name": "paper", "share": 0.3, "mutpb": 0.3}
    chosen = (config.task_crossover, config.model_crossover, config.forming, config.objective, config.local_search)
    assert [choice.name for choice in chosen] == [crossover, "reflection", forming, "f", "none"]


def test_the_stored_sample_still_runs(paper):
    result = mm.solve(paper, SAMPLE, seed=1)
    assert result.evaluations == 12 + 3 * 4
    assert result.config["loop"] == {"name": "paper", "share": 0.3, "mutpb": 0.5}
    assert result.config["forming"] == {"name": "best_fit"}


def test_a_results_config_repeats_it(paper):
    first = mm.solve(paper, SAMPLE, seed=3)
    assert mm.solve(paper, first.config, seed=3).plan == first.plan


def test_a_new_operator_does_not_inherit_the_parameters_of_the_old():
    assert load_config("default", {"selection": "best"}).selection.parameters == {}
    assert load_config("default", {"selection.tournsize": 5}).selection.model_dump() == {
        "name": "tournament",
        "tournsize": 5,
    }


def test_generations_end_an_inherited_time_limit_only():
    assert load_config("default").time_limit == 10
    assert load_config("default", {"generations": 2}).time_limit is None
    assert load_config("default", {"generations": 2, "time_limit": 5}).time_limit == 5


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16"])
def test_a_file_finds_its_base_and_its_operators_beside_it(paper, tmp_path, monkeypatch, encoding):
    monkeypatch.setattr(sys, "path", list(sys.path))
    module = f"beside_{encoding.replace('-', '_')}"
    (tmp_path / f"{module}.py").write_text("def form(problem, order):\n    return [[task] for task in order]\n")
    (tmp_path / "base.toml").write_text(f'extends = "algs1"\nforming = "{module}:form"\n')
    (tmp_path / "mine.toml").write_text('extends = "base.toml"\r\ngenerations = 1\r\n', encoding=encoding)
    assert mm.solve(paper, tmp_path / "mine.toml", seed=1).plan.station_count == 10


@pytest.mark.parametrize(
    ("text", "parsed"),
    [("a=1", ("a", 1)), ("a.b = 0.5", ("a.b", 0.5)), ("a=x.y:z", ("a", "x.y:z")), ("a=[1,-1]", ("a", [1, -1]))],
)
def test_an_override_is_toml_or_text(text, parsed):
    assert parse_override(text) == parsed


@pytest.mark.parametrize(
    "overrides",
    [
        {"task_crossover": "deap.tools:cxOrdered", "model_mutation": "deap.tools:mutInversion"},
        {"task_crossover": "deap.tools:cxPartialyMatched", "model_crossover": "none"},
        {"task_mutation": "own_operators:rotate", "task_mutation.by": 3},
        {"selection": "tournament", "selection.tournsize": 3},
        {"forming": "own_operators:one_task_a_station"},
        {"objective": "own_operators:makespan_only", "objective.weights": [-1]},
        {"objective": "pareto", "selection": "nsga2", "loop": "mu_plus_lambda"},
        {"loop": "simple", "loop.cxpb": 0.9},
        {"loop": "mu_comma_lambda"},
        {"loop": "own_operators:random_search"},
        {"loop": "memetic"},
    ],
    ids=str,
)
def test_a_swapped_operator_changes_the_search(overrides):
    problem = mm.generate(30, mix=(4, 6), cycle_time=80)
    changed, plain = (
        [mm.solve(problem, "algs1", overrides={"population": 6, **each}, seed=seed).plan for seed in (1, 2)]
        for each in (overrides, {})
    )
    assert not any(plan.violations for plan in changed) and changed != plain


@pytest.mark.parametrize(
    ("overrides", "message"),
    [
        ({"populaton": 5}, "unknown key 'populaton'. Did you mean 'population'"),
        ({"mutpb": 0.5}, "Did you mean 'loop.mutpb'"),
        ({"population": 1}, "population = 1"),
        ({"population": "many"}, "population = 'many'"),
        ({"population.size": 5}, "has no parameters"),
        ({"format": 2}, "has format 2"),
        ({"task_crossover": "cyclc"}, "Did you mean 'cyclic'"),
        ({"task_crossover": 3}, "takes the name of an operator"),
        ({"task_crossover": "deap.tools.cxOrdered"}, "Did you mean 'deap.tools:cxOrdered'"),
        ({"task_crossover": "deap.tools:cxOrderd"}, "Did you mean 'cxOrdered'"),
        ({"task_crossover": "no_such_module:f"}, "cannot be imported"),
        ({"task_mutation": "deap.tools:mutShuffleIndexes"}, "indpb"),
        ({"forming": "bestfit"}, "Did you mean 'best_fit'"),
        ({"forming.depth": 2}, "takes no parameters"),
        ({"objective": "own_operators:makespan_only"}, "needs `weights`"),
        ({"loop": "papr"}, "Did you mean 'paper'"),
        ({"loop.mutbp": 0.1}, "Did you mean 'mutpb'"),
        ({"loop.mutpb": 30}, "loop.mutpb = 30"),
        ({"loop": "mu_plus_lambda", "loop.cxpb": 0.9}, "sum of the crossover and mutation"),
    ],
    ids=str,
)
def test_a_bad_setting_is_named(paper, overrides, message):
    with pytest.raises(mm.InputError, match=message):
        solve(paper, overrides)


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ('extends = "mine.toml"', "extends itself"),
        ('extends = "algs5"', "Did you mean 'algs"),
        ("population 5", "line 1"),
    ],
)
def test_a_bad_file_is_named(tmp_path, text, message):
    (tmp_path / "mine.toml").write_text(text)
    with pytest.raises(mm.InputError, match=message):
        load_config(tmp_path / "mine.toml")


@pytest.mark.parametrize(
    ("slot", "name", "parameters"),
    [
        ("model_crossover", "deap.tools:cxOrdered", {}),
        ("model_crossover", "mmalb_deap.operators:cx_cyclic", {}),
        ("task_crossover", "deap.tools:cxTwoPoint", {}),
        ("task_mutation", "own_operators:overwrite", {"value": 10**9}),
        ("model_mutation", "own_operators:overwrite", {"value": 0.5}),
        ("task_mutation", "own_operators:shorten", {}),
        ("task_mutation", "own_operators:forget_to_return", {}),
        ("forming", "own_operators:all_at_one_station", {}),
        ("forming", "own_operators:lose_a_task", {}),
        ("local_search", "own_operators:overload", {}),
    ],
)
def test_an_operator_that_breaks_something_is_named(paper, slot, name, parameters):
    with pytest.raises(mm.OperatorError, match=f"{slot} '?{name}"):
        solve(paper, {slot: {"name": name, **parameters}}, "default" if slot == "local_search" else "algs1")


def test_an_operators_own_exception_keeps_its_type(paper):
    with pytest.raises(ZeroDivisionError, match="task_mutation 'own_operators:crash'"):
        solve(paper, {"task_mutation": "own_operators:crash"})


def test_an_operator_that_the_loop_ignores_gets_a_note(paper):
    notes = []
    mm.solve(paper, "algs1", overrides={"local_search": "anneal"}, on_note=notes.append)
    assert "The loop 'paper' does not use local_search." in notes
