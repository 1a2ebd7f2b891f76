import csv
import json
import shutil
import signal
import subprocess
import sys
from pathlib import Path
from types import SimpleNamespace

import pytest
from pytest import approx

import mmalb_deap as mm

SAMPLES = Path(__file__).parents[1] / "samples"
DESIGN = SAMPLES / "design-1.toml"
SMALL = {"sizes": [10], "cycle_times": [60], "algorithms": ["algs1", "algs4"], "generations": 2}

# Sends the signal that the environment names, from the middle of the third run.
SIGNALLING = """
import os

calls = 0

def mutate(genes):
    global calls
    calls += 1
    if calls == 20 and "SIGNAL" in os.environ:
        os.kill(os.getpid(), int(os.environ["SIGNAL"]))
    return (genes,)
"""


def saved(path):
    with path.open(encoding="utf-8-sig", newline="") as file:
        return list(csv.DictReader(file))


def untimed(rows):
    return [{**row, "seconds": None, "version": None} for row in rows]


def test_the_papers_design_runs_with_no_argument(mmalb, tmp_path):
    done = mmalb("experiment", "--json")
    analysis = json.loads(done.stdout)
    assert "96 of 96 runs done" in done.stderr
    assert analysis["duncan"]["groups"][0] == ["algs4"]
    documented = (Path(__file__).parents[2] / "docs" / "paper.md").read_text(encoding="utf-8")
    assert [mean for mean in analysis["means"].values() if f"| {mean:.2f} |" not in documented] == []
    assert {row["evaluations"] for row in saved(tmp_path / "results" / "paper.csv")} == {"370"}
    names = ["paper-F-interactions.png", "paper-F-means.png", "paper.csv"]
    assert sorted(path.name for path in (tmp_path / "results").iterdir()) == names


def test_a_row_holds_what_solve_gives_for_its_seeds(capsys):
    rows = mm.experiment(SMALL)
    for row in rows:
        line = mm.generate(10, mix=(4, 6), cycle_time=60, seed=row["line_seed"])
        result = mm.solve(line, row["algorithm"], seed=row["seed"], generations=2)
        plan = result.plan
        assert [
            row[key] for key in ("F", "stations", "lower_bound", "eta_avg", "makespan", "evaluations")
        ] == approx(
            [
                result.fitness,
                plan.station_count,
                result.lower_bound,
                plan.eta_avg,
                plan.makespan,
                result.evaluations,
            ]
        )
    assert len(rows) == 4
    assert capsys.readouterr() == ("", "")


def test_common_f_uses_the_least_makespan_of_that_line_and_cycle_time():
    rows = mm.experiment({**SMALL, "sizes": [30], "cycle_times": [60, 90]})
    for pair in zip(rows[::2], rows[1::2], strict=True):
        least = min(row["least_makespan"] for row in pair)
        for row in pair:
            assert row["F_common"] == approx(row["eta_avg"] - (row["makespan"] / least - 1) * 100)
    assert any(row["F_common"] < row["F"] for row in rows)


def test_the_frozen_design_gives_the_frozen_runs(tmp_path):
    mm.experiment(DESIGN, tmp_path / "results.csv")
    rows, frozen = saved(tmp_path / "results.csv"), saved(SAMPLES / "results-1.csv")
    assert list(rows[0]) == list(frozen[0])
    for column in ("size", "algorithm", "cycle_time", "replication", "evaluations", "seed", "line_seed", "run"):
        assert [row[column] for row in rows] == [row[column] for row in frozen]
    assert rows[1]["algorithm"] == "'=best fit"


def test_finished_results_are_taken_as_they_are(tmp_path):
    results, heard = Path(shutil.copy(SAMPLES / "results-1.csv", tmp_path)), []
    rows = mm.experiment(DESIGN, results, on_progress=lambda *counts: heard.append(counts))
    assert (heard, rows[1]["algorithm"]) == ([(8, 8)], "=best fit")
    assert results.read_text() == (SAMPLES / "results-1.csv").read_text()


@pytest.mark.parametrize("kept", [0, 20, 500, -2, -1])
def test_a_file_that_is_torn_anywhere_is_completed(tmp_path, kept):
    results = tmp_path / "results.csv"
    rows = mm.experiment(DESIGN, results)
    torn = results.read_bytes()[:kept]
    results.write_bytes(torn)
    assert untimed(mm.experiment(DESIGN, results)) == untimed(rows)
    assert results.read_bytes().startswith(torn[: torn.rfind(b"\n") + 1])


@pytest.mark.skipif(sys.platform == "win32", reason="needs POSIX signals")
@pytest.mark.parametrize(("name", "status"), [("SIGINT", 130), ("SIGTERM", 130), ("SIGKILL", -9)])
def test_an_interrupted_run_is_not_saved_and_the_next_start_goes_on(mmalb, tmp_path, monkeypatch, name, status):
    (tmp_path / "signalling.py").write_text(SIGNALLING)
    own = '{config = "algs2", overrides = {task_mutation = "signalling:mutate"}}'
    (tmp_path / "own.toml").write_text(f'sizes = 10\ncycle_times = 60\nalgorithms = ["algs1", "algs4", {own}]')
    with monkeypatch.context() as patch:
        patch.setenv("SIGNAL", str(int(getattr(signal, name))))
        done = mmalb("experiment", "own.toml")
    results = tmp_path / "results" / "own.csv"
    before = saved(results)
    assert (done.returncode, [row["algorithm"] for row in before]) == (status, ["algs1", "algs4"])
    assert "Traceback" not in done.stderr
    done = mmalb("experiment", "own.toml", "--no-plots")
    assert "has 2 of the 6 runs already" in done.stderr
    after = saved(results)
    assert [row["seconds"] for row in after[:2]] == [row["seconds"] for row in before]
    assert [row["evaluations"] for row in after] == ["370"] * 6


def test_a_signal_in_a_runs_last_generation_is_not_lost(tmp_path, monkeypatch):
    signals = [signal.SIGINT]

    def mutate(genes):
        if signals:
            signal.raise_signal(signals.pop())
        return (genes,)

    monkeypatch.setitem(sys.modules, "last_generation", SimpleNamespace(mutate=mutate))
    overrides = {"task_mutation": "last_generation:mutate", "loop.mutpb": 1.0}
    algorithms = [{"config": "algs1", "overrides": overrides, "generations": 1}]
    with pytest.raises(KeyboardInterrupt):
        mm.experiment({**SMALL, "algorithms": algorithms}, tmp_path / "results.csv")
    assert saved(tmp_path / "results.csv") == []


@pytest.mark.skipif(sys.platform == "win32", reason="needs POSIX signals")
def test_sigterm_between_two_runs_interrupts_too(tmp_path):
    program = f"""
import signal, mmalb_deap as mm
try:
    mm.experiment({SMALL}, "results.csv", on_progress=lambda done, _: done and signal.raise_signal(signal.SIGTERM))
except KeyboardInterrupt:
    print(signal.getsignal(signal.SIGTERM) is signal.SIG_DFL)
"""
    assert subprocess.check_output([sys.executable, "-c", program], cwd=tmp_path, text=True) == "True\n"
    assert len(saved(tmp_path / "results.csv")) == 1


def test_workers_give_the_same_results(mmalb, tmp_path):
    done = mmalb("experiment", DESIGN, "--workers", 2, "--out", "spread.csv", "--no-plots")
    assert done.returncode == 0, done.stderr
    mm.experiment(DESIGN, tmp_path / "alone.csv")
    assert untimed(saved(tmp_path / "spread.csv")) == untimed(saved(tmp_path / "alone.csv"))


def test_a_design_may_grow(tmp_path):
    few = mm.experiment(SMALL, tmp_path / "results.csv")
    grown = {**SMALL, "algorithms": ["algs2", "algs1", "algs4"], "replications": 3}
    heard = []
    rows = mm.experiment(grown, tmp_path / "results.csv", on_progress=lambda done, _: heard.append(done))
    assert heard[0] == len(few)
    assert untimed(rows) == untimed(mm.experiment(grown))


@pytest.mark.parametrize(
    "change",
    [{"seed": 2}, {"generations": 3}, {"sizes": [11]}, {"replications": 1}, {"generate": {"order_strength": 0.6}}],
)
def test_the_results_of_another_design_are_refused_and_kept(tmp_path, change):
    results = tmp_path / "results.csv"
    mm.experiment(SMALL, results)
    before = results.read_bytes()
    with pytest.raises(mm.InputError, match="results of another design"):
        mm.experiment({**SMALL, **change}, results)
    assert results.read_bytes() == before


def test_an_edited_operator_does_not_get_the_old_results(mmalb, tmp_path):
    (tmp_path / "mine.py").write_text("def mutate(genes):\n    return (genes,)\n")
    own = '{config = "algs1", overrides = {task_mutation = "mine:mutate"}}'
    (tmp_path / "own.toml").write_text(f"sizes = 5\ngenerations = 1\nalgorithms = [{own}]")
    assert mmalb("experiment", "own.toml", "--no-plots").returncode == 0
    (tmp_path / "mine.py").write_text("def mutate(genes):\n    return (genes[::-1],)\n")
    done = mmalb("experiment", "own.toml")
    assert done.returncode == 2
    assert "operator code" in done.stderr


@pytest.mark.parametrize(
    ("edit", "message"),
    [
        (lambda text: "task,time\n1,5", "not as an experiment writes it"),
        (lambda text: "a single line", "not as an experiment writes it"),
        (lambda text: text.replace(",1\n", ",2\n"), "format 2"),
        (lambda text: text.replace("\n8,", "\nx,", 1), "row 2 is damaged"),
    ],
)
def test_any_other_file_is_refused_and_kept(tmp_path, edit, message):
    text = edit((SAMPLES / "results-1.csv").read_text())
    (tmp_path / "results.csv").write_text(text)
    with pytest.raises(mm.InputError, match=message):
        mm.experiment(DESIGN, tmp_path / "results.csv")
    assert (tmp_path / "results.csv").read_text() == text


@pytest.mark.skipif(sys.platform == "win32", reason="needs flock")
def test_two_experiments_cannot_share_a_file(tmp_path):
    results = tmp_path / "results.csv"
    with pytest.raises(mm.InputError, match="another experiment is writing"):
        mm.experiment(SMALL, results, on_progress=lambda *_: mm.experiment(SMALL, results))


def test_names_come_back_as_they_were_given(tmp_path):
    labels = ['a, "b"', "größer", "-1"]
    design = {**SMALL, "algorithms": [{"config": "algs1", "label": label} for label in labels]}
    rows = mm.experiment(design, tmp_path / "results.csv")
    assert mm.experiment(design, tmp_path / "results.csv") == rows
    assert mm.analyze(tmp_path / "results.csv").factors["algorithm"] == labels


def test_a_run_without_a_plan_is_recorded_and_the_others_go_on(tmp_path):
    # Any two of the tasks are too long for a station, and there are only two stations for the three.
    tasks = [mm.Task(number, 6, allowed_stations=(1, 2)) for number in range(3)]
    mm.write(mm.Problem([*tasks, mm.Task("free", 1)], cycle_time=12), tmp_path / "line.json")
    notes = []
    design = {"files": tmp_path / "line.json", "cycle_times": [11, 12], "algorithms": "algs4", "generations": 2}
    rows = mm.experiment(design, tmp_path / "results.csv", on_note=notes.append)
    assert [(row["stopped"], row["stations"]) for row in rows[:2]] == [("no plan", None), ("generations", 2)]
    assert "No plan was found by algs4 on line, cycle time 11, replication 1." in notes
    assert mm.analyze(tmp_path / "results.csv").runs == 2


def test_a_broken_operator_is_named_with_its_run():
    broken = {"config": "algs1", "label": "bad", "overrides": {"model_crossover": "deap.tools:cxOnePoint"}}
    with pytest.raises(mm.OperatorError, match=r"bad on 10 tasks, .*cxOnePoint"):
        mm.experiment({**SMALL, "algorithms": [broken]})


@pytest.mark.parametrize(
    ("flags", "message"),
    [
        ("--response station", "Did you mean 'stations'"),
        ("--alpha 5", "such as 0.05"),
        ("--out file/x", "cannot write"),
    ],
)
def test_bad_flags_are_found_before_the_first_run(mmalb, tmp_path, flags, message):
    (tmp_path / "file").touch()
    done = mmalb("experiment", *flags.split())
    assert done.returncode == 2
    assert message in done.stderr
    assert "runs done" not in done.stderr
