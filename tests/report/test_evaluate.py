import json

import pytest
from report.plans import BEST, BEST_SEQUENCE, store

import mmalb_deap as mm
from mmalb_deap import formats


@pytest.fixture
def files(paper, tmp_path):
    """The paper's line with and without its settings, and its best plan."""
    formats.write(paper, tmp_path / "line.csv")
    formats.write(mm.Problem(paper.tasks), tmp_path / "bare.csv")
    for kind in ("json", "xlsx", "csv"):
        store(mm.Plan(paper, BEST, BEST_SEQUENCE), tmp_path / f"plan.{kind}")
    return tmp_path


@pytest.mark.parametrize("kind", ["json", "xlsx", "csv"])
def test_a_valid_plan_needs_no_flags(mmalb, files, kind):
    run = mmalb("evaluate", "bare.csv", f"plan.{kind}", "--json")
    content = json.loads(run.stdout)
    assert (run.returncode, content["eta_avg"], content["makespan"], content["violations"]) == (0, 77.375, 196, [])
    assert "Taken from the plan: --cycle-time 20 --demand A=4,B=5" in run.stderr
    assert "the mix is even" not in run.stderr


def test_a_moved_task_gives_new_figures_each_broken_rule_and_a_report(mmalb, files):
    path = files / "plan.csv"
    path.write_bytes(path.read_bytes().replace(b"\n7,3,", b"\n7,1,"))
    run = mmalb("evaluate", "line.csv", "plan.csv", "--out", "edited")
    assert run.returncode == 1
    assert "      1  29  19  1, 2, 7 (overloaded)" in run.stdout
    assert "The plan breaks 4 rules:\n  - task '7' at station 1 comes before its predecessor '3'" in run.stdout
    assert "This plan breaks 4 rules" in (files / "edited" / "report.html").read_text(encoding="utf-8")


def test_a_flag_overrides_the_plan(mmalb, files):
    run = mmalb("evaluate", "bare.csv", "plan.json", "--cycle-time", "18", "--json")
    content = json.loads(run.stdout)
    assert (run.returncode, content["cycle_time"], content["overloaded"]) == (1, 18, [1])
    assert "overrides" not in run.stderr


def test_the_lines_file_overrides_the_plan_and_says_so(mmalb, paper, files):
    store(mm.Plan(paper.replace(cycle_time=25.5), BEST), files / "plan.json")
    run = mmalb("evaluate", "line.csv", "plan.json", "--json")
    assert json.loads(run.stdout)["cycle_time"] == 20
    assert "To use that, add: --cycle-time 25.5" in run.stderr


def test_a_plan_for_given_stations_is_judged_by_them(mmalb, paper, files):
    store(mm.Plan(paper.replace(stations=2), [range(1, 6), range(6, 11)]), files / "plan.xlsx")
    run = mmalb("evaluate", "line.csv", "plan.xlsx", "--json")
    assert (run.returncode, json.loads(run.stdout)["cycle_time"]) == (0, 41)


def test_a_plan_for_some_of_the_models(mmalb, files):
    store(mm.Plan(mm.read(files / "line.csv", models=["B"]), BEST), files / "plan.xlsx")
    run = mmalb("evaluate", "line.csv", "plan.xlsx", "--json")
    assert (run.returncode, json.loads(run.stdout)["efficiency"]) == (0, {"B": 76.0})
    assert "Taken from the plan: --models B" in run.stderr


@pytest.mark.parametrize(
    ("arguments", "cause"),
    [
        (["nothing.json"], "no such file"),
        (["line.csv"], "there is no plan here"),
        (["."], "this is a folder"),
        (["plan.xlsx", "--out", "."], "would overwrite the input plan.xlsx"),
    ],
)
def test_bad_input_exits_2(mmalb, files, arguments, cause):
    run = mmalb("evaluate", "line.csv", *arguments)
    assert (run.returncode, run.stdout) == (2, "")
    assert cause in run.stderr
    assert "Traceback" not in run.stderr
