"""Tables that differ in little, where the content decides or else the user does."""

import random
from pathlib import Path

import pytest

BIKE = Path(__file__).parents[2] / "examples" / "bike.csv"
MOTIONS = "task,pred,Take,Place,Move,Total\n1,,12,14,9,35\n2,1,25,30,22,77\n3,1,10,14,11,35\n4,2 3,18,18,20,56\n"
NAMED = "task,pred,time\nPlace base,,12\nFit motor,Place base,25\nClose cover,Fit motor,18\n"
SECONDS = "task,pred,time (s)\n1,,12\n2,1,25\n3,1,14\n4,2 3,18\n\n"


@pytest.mark.parametrize(
    "rows", [MOTIONS + "Demand,,10,20,30,60\n", MOTIONS + "Cycle time,,40,,,\n", MOTIONS + "5,4,0,8,0,8\n"]
)
def test_models_may_be_called_like_motions(read, rows):
    assert read(rows).models == ("Take", "Place", "Move")


@pytest.mark.parametrize("rows", [MOTIONS, MOTIONS + "Cycle time,,90,,,\n"])
def test_motions_beside_their_total_are_in_doubt_without_a_sign(read, doubts, rows):
    (doubt,) = doubts(rows)
    assert [read(rows, **one.arguments).tasks[0].times for one in doubt.choices[:2]] == [(35,), (12, 14, 9)]


@pytest.mark.parametrize(
    ("rows", "tasks"),
    [
        (NAMED + "Drumbeat,,45\n", 3),
        (NAMED + "Engstelle,,25\n", 3),
        (NAMED + "Operators,,4\n", 3),
        ("task,pred,time\n1,,12\nDrumbeat,,45\n", 1),
        ("task,pred,time\nPlace base,,12\nPitch time,,45\n", 1),
        ("task,pred,time\n1,,12\n2,1,14\nDrumbeat,,45\n", 2),
    ],
)
def test_a_figure_right_under_the_tasks_is_in_doubt(read, doubts, rows, tasks):
    (doubt,) = [doubt for doubt in doubts(rows, precedence="none" if tasks == 1 else None) if doubt.topic == "row"]
    assert len(read(rows, precedence="none" if tasks == 1 else None, **doubt.choices[0].arguments).tasks) == tasks


@pytest.mark.parametrize("row", ["Balance,,10", "Page,,10", "Sweep floor,,10", "Fit label,,45"])
def test_a_last_task_needs_no_arcs(read, row):
    assert read(f"{NAMED}{row}\n").tasks[-1].id == row.split(",")[0]


def test_a_model_may_take_one_time_for_all_tasks_but_a_takt_is_no_model(read, refusal):
    rows = "task,pred,Sedan,Coupe\n1,,12,{0}\n2,1,25,{0}\n3,1,14,{0}\n4,2 3,18,{0}\n"
    assert read(rows.format(10)).models == read(rows.format(30) + "Demand,,3,4\n").models == ("Sedan", "Coupe")
    assert "'Coupe' are unlike the others" in refusal(rows.format(30))


def test_ids_under_no_header_may_come_in_any_order(read, refusal):
    problem = read("30,12\n10,25\n40,14\n20,18\n50,9\n", precedence="none")
    assert [task.id for task in problem.tasks] == ["30", "10", "40", "20", "50"]
    assert "may be the tasks' ids, or times" in refusal("13,12\n27,25\n14,14\n20,18\n8,9\n", precedence="none")


def test_numbered_columns_that_skip_a_task_are_models_beside_their_mean(read):
    rows = "task,pred,t_1,t_2,t_3,average\n1,,12,15,9,12\n2,1,25,30,20,25\n3,1,0,15,0,5\n4,2 3,18,18,18,18\n"
    assert read(rows).models == ("t_1", "t_2", "t_3")


@pytest.mark.parametrize(
    "shifts", ["Shift 1,,8 h\nShift 2,,7 h\n", "Shift 1 (min),,480\nShift 2 (min),,420\n", "Shift 1,,15 h\n"]
)
def test_numbered_shifts_add_up_to_a_day(read, shifts):
    assert read(f"{SECONDS}{shifts}Demand per day,,1200\n").cycle_time == 45


def test_numbered_shifts_need_a_unit_and_a_period(read, doubts):
    assert read(SECONDS + "Shift 1,,480\nShift 2,,420\nDemand per day,,1200\n").cycle_time is None
    (doubt,) = doubts(SECONDS + "Shift 1,,8 h\nShift 2,,8 h\nDemand,,960\n")
    assert [one.arguments for one in doubt.choices] == [{"shift_time": "57600"}, {"shift_time": "28800"}]


def bike_with(header, span, demand):
    rng, lines = random.Random(1), BIKE.read_text().splitlines()
    tasks = [f"{line},{rng.randint(*span)}" for line in lines[2:-2]]
    return "\n".join([f"{lines[1]},{header}", *tasks, *lines[-2:] * demand])


@pytest.mark.parametrize("demand", [True, False])
@pytest.mark.parametrize("span", [(1, 9), (10, 40)])
def test_a_score_beside_the_models_is_no_model(read, doubts, span, demand):
    for header in ("strain", "Ergonomic score", "cost", "risk"):
        assert list(read(bike_with(header, span, demand)).tasks[0].extra) == [header]
    rows = bike_with("Rasitus", span, demand)
    (doubt,) = doubts(rows)
    assert read(rows, **doubt.choices[0].arguments).models == ("City", "Trekking", "Cargo")
