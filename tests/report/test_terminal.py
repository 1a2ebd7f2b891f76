import dataclasses
import json
import subprocess
import sys

import pytest
from report.plans import (
    BEST,
    BEST_SEQUENCE,
    HOSTILE,
    first_fit,
    hostile_plan,
    random_line,
    rebalanced,
    result_of,
    with_tasks,
)

import mmalb_deap as mm
from mmalb_deap.report import amounts, wording
from mmalb_deap.report.outcome import Outcome
from mmalb_deap.report.summary import as_json
from mmalb_deap.report.terminal import as_text, print_result
from mmalb_deap.text import printable


def squeezed(subject):
    return " ".join(as_text(subject).split())


def test_the_papers_best_line(paper, capsys):
    print_result(result_of(mm.Plan(paper, BEST, BEST_SEQUENCE), lower_bound=5))
    assert capsys.readouterr().out.splitlines()[:12] == [
        "station   A   B  tasks",
        "      1  19  10  1, 2",
        "      2  17  17  3, 4",
        "      3  15  17  5, 6, 7",
        "      4   -  18  8, 9",
        "      5  12  14  10",
        "",
        "Sequence    B (x5), A (x4)",
        "Stations    5 (optimal: no line with fewer stations is possible)",
        "Cycle time  20",
        "Efficiency  77.4% (A 78.8%, B 76.0%)",
        "Makespan    196 for 9 units",
    ]


def test_a_gap_is_never_called_optimal(paper):
    text = squeezed(dataclasses.replace(result_of(mm.Plan(paper, BEST), lower_bound=4), stopped="optimal"))
    assert "Stations 5, gap 1 station (25.0%): the fewest stations possible lie between 4 and 5" in text
    assert "optimal" not in text


@pytest.mark.parametrize(
    ("bound", "expected"),
    [
        (19, "Stations 5 (given) Cycle time 19 (optimal: no shorter cycle time is possible with 5 stations)"),
        (16, "Stations 5 (given) Cycle time 19, gap 3 (18.8%): with 5 stations the shortest cycle time lies"),
    ],
)
def test_with_given_stations_the_proof_speaks_of_the_cycle_time(paper, bound, expected):
    assert expected in squeezed(result_of(mm.Plan(paper.replace(stations=5), BEST), bound))


def test_before_and_after(paper):
    text = squeezed(rebalanced(paper))
    assert "Today station A B overrun tasks 1 24 22 >99.9% 1, 2, 3 (overloaded)" in text
    assert "Today's line is overloaded at 1 station: - station 1 is overloaded: model 'A'" in text
    assert "1 19 10 0.9% 1, 2" in text
    assert "6 - - - (freed)" in text
    assert "from to task 1 2 3 4 3 7 5 4 8 5 4 9 6 5 10" in text
    assert "6 5 stations" in text
    assert "5 tasks move; station 6 is freed" in text
    assert "95th percentile 198." in text


def test_a_broken_line_of_today_and_a_new_task(paper):
    problem = with_tasks(paper, current_station=[2, 1, 3, 3, 4, 4, 4, 5, 5, None])
    text = squeezed(mm.Plan(problem, [[], *BEST]))
    assert "Today's line breaks 2 rules: - task '10' has no station - task '2' at station 1 comes before" in text
    assert "new 6 10" in text
    assert "1 task moves; 1 task is new; station 1 is freed" in text


def test_asking_for_fewer_stations_is_no_fault_of_today(paper):
    problem = with_tasks(paper, {"stations": 5}, current_station=[1, 1, 2, 3, 4, 4, 4, 5, 5, 6])
    assert "Today's line keeps every rule." in as_text(mm.Plan(problem, BEST))


@pytest.mark.parametrize("models", [1, 3, 200])
@pytest.mark.parametrize("width", [40, 80])
def test_a_narrow_terminal_loses_nothing(models, width):
    plan = first_fit(random_line(60, models, cycle_time=600))
    text = as_text(plan, width)
    assert max(map(len, text.splitlines())) <= width
    flowing = " ".join(text.split())
    for tasks, loads in zip(plan.stations, plan.loads, strict=True):
        assert ", ".join(tasks) in flowing
        pairs = ", ".join(f"{model} {load or '-'}" for model, load in loads.items())
        assert pairs in flowing or " ".join(map(str, loads.values())) in flowing


def test_names_stay_text():
    text = as_text(hostile_plan(), 1000)
    assert "\x1b" not in text
    assert all(printable(name) in text for name in HOSTILE)


def test_wide_letters_keep_the_columns():
    problem = mm.Problem([mm.Task(1, [5, 7])], ["組立", "e\u0301"], cycle_time=9)
    assert as_text(mm.Plan(problem, [[1]])).splitlines()[:2] == [
        "station  組立  e\u0301  tasks",
        "      1     5  7  1",
    ]


@pytest.mark.parametrize(
    ("value", "text"),
    [
        (0, "0"),
        (100, "100"),
        (0.1 + 0.2, "0.3"),
        (200 / 3, "66.667"),
        (0.0001234, "0.0001234"),
        (-2.5, "-2.5"),
        (-1e-15, "0"),
    ],
)
def test_numbers(value, text):
    assert amounts.number(value) == text


def test_json_adds_today_the_risks_and_the_settings(paper):
    result = result_of(rebalanced(paper), lower_bound=5)
    content = json.loads(json.dumps(as_json(result), allow_nan=False))
    assert content.items() >= result.to_dict().items()
    assert content["settings"] == {
        "cycle_time": 20,
        "stations": None,
        "units": None,
        "service_level": 0.95,
        "max_moves": None,
        "models": ["A", "B"],
        "demand": {"A": 4, "B": 5},
    }
    assert (content["valid"], content["freed"], len(content["overrun"])) == (True, [6], 5)
    assert content["overrun"][0]["A"] == pytest.approx(0.00921, abs=1e-5)
    assert 196 < content["simulated_makespan"]["mean"] < content["simulated_makespan"]["p95"]
    today = content["today"]
    assert (today["valid"], today["overloaded"], today["station_count"], today["makespan"]) == (False, [1], 6, 245)


def test_json_of_a_plain_line_has_no_more(paper):
    assert not {"today", "overrun", "simulated_makespan", "lower_bound"} & as_json(mm.Plan(paper, BEST)).keys()


def test_text_and_json_load_no_heavy_library():
    code = "import sys; from mmalb_deap.report import folder, summary, terminal; print(*sys.modules)"
    loaded = subprocess.run([sys.executable, "-c", code], capture_output=True, text=True, check=True).stdout.split()
    assert not {"matplotlib", "rich", "jinja2", "xlsxwriter", "numba", "deap", "pydantic"}.intersection(loaded)


def test_every_line_has_the_figures_that_engineers_quote(paper):
    text = squeezed(mm.Plan(paper, BEST))
    assert (
        "Balance efficiency 70.2% on the demand-weighted work, balance delay 29.8%, smoothness index 8.597" in text
    )


def test_a_moving_line_shows_mean_loads_and_its_window(paper):
    text = squeezed(mm.Plan(paper.replace(cycle_time=17, balance_on="mean"), BEST, "ABABABABB"))
    assert "station A B mean tasks 1 19 10 14 1, 2" in text
    assert "Window 19 is needed (111.8% of the cycle time)" in text
    assert "Makespan" not in text and "(overloaded)" not in text
    text = squeezed(mm.Plan(paper.replace(cycle_time=16.5, balance_on="mean"), BEST))
    assert "2 17 17 17 3, 4 (overloaded)" in text and text.count("(overloaded)") == 1
    assert "Window none would do" in text


def test_a_window_is_suggested_only_where_it_may_save_a_station(paper):
    def hint(problem):
        return wording.moving_hint(Outcome(result_of(mm.Plan(problem, BEST))))

    assert "as few as 4 stations may do. Try --window 120%" in hint(paper)
    assert not hint(paper.replace(window=25))
    assert not hint(mm.Problem([task.replace(times=[max(task.times)] * 2) for task in paper.tasks], cycle_time=40))
