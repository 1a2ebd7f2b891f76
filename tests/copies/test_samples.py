"""A line and a plan with parallel stations and machines, as they were first stored."""

import json
from pathlib import Path

import mmalb_deap as mm
from mmalb_deap.formats.json_line import problem_to_dict

LINE, PLAN = (Path(__file__).parents[1] / "samples" / f"sewing-{kind}-1.json" for kind in ("line", "plan"))
TASKS = [
    mm.Task("cut", [4, 4], machine="knife"),
    mm.Task("sew", [16, 12], "cut", machine="lockstitch"),
    mm.Task("hem", [3, 0], "sew", machine="overlock"),
    mm.Task("top", [6, 9], "hem", machine="lockstitch"),
    mm.Task("fold", [1, 1], "top"),
]
APRON = mm.Problem(TASKS, cycle_time=10, demand=[2, 1], parallel_stations=True, max_machines=2, name="apron")


def test_the_line_opens_whole():
    assert mm.read(LINE) == APRON
    assert problem_to_dict(mm.read(LINE)) == json.loads(LINE.read_text())


def test_the_plan_opens_whole_and_brings_its_settings():
    plan, stored = mm.read_plan(PLAN, mm.Problem(TASKS)), json.loads(PLAN.read_text())
    assert (plan.problem, plan.violations) == (APRON, ())
    keys = ("stations", "sequence", "copies", "headcount", "machines", "machine_totals", "loads", "makespan")
    assert {key: plan.to_dict()[key] for key in keys} == {key: stored[key] for key in keys}
