from collections import Counter
from itertools import product

import pytest

import mmalb_deap as mm
from mmalb_deap.study.trials import trials_of


def column(trials, name):
    return list(dict.fromkeys(trial.cells[name] for trial in trials))


@pytest.fixture
def folder(tmp_path):
    """Away from the current folder, with two lines in it."""
    mm.write(mm.generate(6, cycle_time=60), tmp_path / "one.csv")
    mm.write(mm.generate(7), tmp_path / "two.csv")
    return tmp_path


def design_in(folder, text):
    (folder / "design.toml").write_text(text)
    return folder / "design.toml"


def test_no_design_is_the_papers():
    trials = trials_of(None)
    cells = [tuple(map(trial.cells.get, ("size", "algorithm", "cycle_time", "replication"))) for trial in trials]
    algorithms = ("algs1", "algs2", "algs3", "algs4")
    assert Counter(cells) == Counter(product(range(40, 70, 5), algorithms, (75, 100), (1, 2)))
    assert len(column(trials, "seed")) == len(column(trials, "run")) == 96
    assert {(trial.config.population, trial.config.generations) for trial in trials} == {(50, 20)}


def test_every_algorithm_and_cycle_time_gets_the_same_lines_and_generate_makes_them_again():
    trials = trials_of(None)
    lines = {(trial.cells["size"], trial.cells["replication"], trial.line().tasks) for trial in trials}
    assert len(lines) == len({tasks for _, _, tasks in lines}) == 12
    last = trials[-1]
    assert last.line() == mm.generate(65, mix=(4, 6), cycle_time=100, seed=last.cells["line_seed"])


@pytest.mark.parametrize(
    ("generate", "mix"), [({"skip": 0}, (4, 6)), ({"models": 3}, (1, 1, 1)), ({"mix": [1, 2, 3]}, (1, 2, 3))]
)
def test_models_and_mix_follow_each_other(generate, mix):
    assert trials_of({"generate": generate})[0].line().mix == mix


def test_an_algorithms_own_budget_replaces_the_designs():
    algorithms = [
        "algs1",
        {"config": "algs2", "generations": 7},
        {"config": "algs3", "label": "mine", "overrides": {"generations": 9, "loop": {"mutpb": 0.9}}},
    ]
    trials = trials_of({"algorithms": algorithms, "generations": 3, "time_limit": 5})[:3]
    assert column(trials, "algorithm") == ["algs1", "algs2", "mine"]
    assert [(trial.config.generations, trial.config.time_limit) for trial in trials] == [
        (3, 5),
        (7, None),
        (9, None),
    ]
    assert trials[2].config.loop.parameters == {"share": 0.3, "mutpb": 0.9}


def test_files_and_configs_are_found_beside_the_design(folder):
    (folder / "small.toml").write_text('extends = "algs1"\npopulation = 4')
    files = 'files = ["one.csv", {path = "two.csv", label = "2", cycle_time = 70, demand = {A = 1, B = 3}}]'
    trials = trials_of(design_in(folder, f'{files}\nalgorithms = "small.toml"\nreplications = 1'))
    assert [(trial.cells["file"], trial.cells["cycle_time"], trial.line().mix) for trial in trials] == [
        ("one", 60, (1, 1)),
        ("2", 70, (1, 3)),
    ]
    assert (column(trials, "algorithm"), trials[0].config.population) == (["small"], 4)


@pytest.mark.parametrize("absolute", [False, True])
def test_a_pattern_takes_all_its_files(folder, absolute):
    trials = trials_of(
        design_in(folder, f"files = '{folder / '*.csv' if absolute else '*.csv'}'\ncycle_times = [55]")
    )
    assert column(trials, "file") == ["one", "two"]
    assert {trial.line().cycle_time for trial in trials} == {55}


def test_a_changed_line_is_another_run(folder):
    design = design_in(folder, 'files = "one.csv"')
    before = column(trials_of(design), "run")
    mm.write(mm.generate(6, cycle_time=60, seed=2), folder / "one.csv")
    assert set(before).isdisjoint(column(trials_of(design), "run"))


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("sizes = [", "cannot be read as TOML"),
        ("format = 2", "format 2"),
        ("size = [10]", "unknown key 'size'. Did you mean 'sizes'"),
        ("generate.strength = 0.2", "Did you mean 'order_strength'"),
        ("generate = 3", "generate = 3: it must be a table"),
        ("generate.skip = 0.9", "generate: the share of skipped"),
        ("algorithms = [{lable = 'x'}]", r"algorithms\[0\].lable'. Did you mean 'label'"),
        ("algorithms = []", "algorithms = "),
        ("algorithms = ['algs1', 'algs1']", "'algs1' is listed 2 times. Give each a label"),
        (
            "algorithms = ['algs1', 'algs5']",
            "algorithm 'algs5': there is no preset or config file 'algs5'. Did you",
        ),
        ("algorithms = [{config = 'algs1', overrides = {task_crossover = 'cyclc'}}]", "Did you mean 'cyclic'"),
        ("algorithms = [{config = 'algs1', overrides = {loop = 'papr'}}]", "Did you mean 'paper'"),
        ("sizes = [0]", r"sizes\[0\] = 0"),
        ("sizes = [5, 5]", "size 5 is listed 2 times"),
        ("cycle_times = [75, 75.0]", "cycle time 75 is listed 2 times"),
        ("cycle_times = ['long']", "must be a number"),
        ("cycle_times = [30]", "does not fit the cycle time 30"),
        ("replications = 0", "replications = 0"),
        ("replications = 1_000_000_000", "the limit is 1,000,000"),
        ("files = 'one.csv'\nsizes = 5", "either files or generated"),
        ("files = [{label = 'x'}]", r"files\[0\].path is missing"),
        ("files = 'three.csv'", "three.csv: there is no such file"),
        ("files = '*.alb'", "no file matches"),
        ("files = 'two.csv'", "two.csv has no cycle time"),
        ("files = ['one.csv', 'one.csv']", "'one' is listed 2 times"),
        ("files = [{path = 'one.csv', cycle_time = 60}]\ncycle_times = 70", "not both"),
    ],
)
def test_a_bad_design_is_refused_before_anything_is_written(folder, text, message):
    with pytest.raises(mm.InputError, match=f"(?s)design.toml: .*{message}"):
        mm.experiment(design_in(folder, text), folder / "results.csv")
    assert not (folder / "results.csv").exists()
