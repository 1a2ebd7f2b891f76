"""A day's sequence on stations that stand."""

import csv
import json
import random
import signal
import subprocess
import sys
from fractions import Fraction

import openpyxl
import pytest
from moving_lines import overloads, sequences

import mmalb_deap as mm
from mmalb_deap.heuristics import launch_order
from mmalb_deap.line.day import Day, Loads
from mmalb_deap.line.overload_bound import least_overload

LOADS = "station,A,B,C\nS1,12,8,9\nS2,7,13,9\n"
SETTINGS = {"cycle_time": 10, "window": 13}


@pytest.fixture
def saved(tmp_path):
    def save(text, name="loads.csv", encoding="utf-8"):
        (tmp_path / name).write_text(text, encoding=encoding)
        return tmp_path / name

    return save


def random_day(seed, stations=(1, 5), models=(2, 4), units=(1, 2)):
    rng = random.Random(seed)
    mix = tuple(rng.randint(*units) for _ in range(rng.randint(*models)))
    times = tuple(tuple(Fraction(rng.randint(11, 27), 2) for _ in mix) for _ in range(rng.randint(*stations)))
    loads = Loads(tuple(map(str, range(len(times)))), tuple(f"M{m}" for m in range(len(mix))), times)
    return Day(loads, mix, rng.choice([Fraction(10), Fraction(71, 7)]), Fraction(rng.randint(11, 15)))


def simulated(day, order):
    return sum(sum(overloads([row[m] for m in order], day.cycle_time, day.window)) for row in day.loads.times)


def table_of(day, saved):
    rows = [["station", *day.models], *([f"S{k}", *map(float, row)] for k, row in enumerate(day.loads.times))]
    return saved("".join(",".join(map(str, row)) + "\n" for row in rows))


def sequenced(day, saved, *config, **options):
    path = table_of(day, saved)
    return mm.sequence(path, *config, demand=day.mix, cycle_time=day.cycle_time, window=day.window, **options)


@pytest.mark.parametrize("seed", range(30))
def test_the_optimum_is_found_and_no_bound_exceeds_it(seed, saved, monkeypatch):
    day = random_day(seed)
    least = min(simulated(day, order) for order in sequences(day.mix))
    assert least_overload(day) <= least
    tried = sequenced(day, saved, seed=seed)
    assert (tried.overload, tried.lower_bound, tried.optimal) == (float(least), float(least), True)
    monkeypatch.setattr(launch_order, "_MOST_STEPS_FOR_ALL", 1)
    annealed = sequenced(day, saved, seed=seed, generations=0, overrides={"loop.pieces": 1})
    assert simulated(day, [day.models.index(model) for model in annealed.sequence]) == least
    assert annealed.overload == float(least)


def test_the_bound_sees_stations_that_are_at_odds():
    """Each station alone could do with no overload, but whatever rests the one strains the other."""
    loads = Loads(("1", "2"), tuple("ABC"), tuple(tuple(map(Fraction, row)) for row in ((13, 13, 1), (1, 13, 13))))
    day = Day(loads, (1, 3, 1), Fraction(11), Fraction(14))
    assert 0 < least_overload(day) <= min(simulated(day, order) for order in sequences(day.mix))


@pytest.mark.parametrize("seed", range(8))
def test_the_annealer_keeps_true_books(seed):
    day = random_day(seed, stations=(3, 70), models=(3, 6), units=(2, 9))
    sequencer = launch_order.Sequencer(day)
    random.seed(seed)
    walk = sequencer.anneal([m for m, count in enumerate(day.mix) for _ in range(count)], 0.2, 100_000, 0)
    assert walk.overload * sequencer.tick == day.drift(walk.sequence).total_overload
    assert walk.least * sequencer.tick == simulated(day, walk.best)


@pytest.mark.parametrize("config", ["default", "algs1", "algs4", {"loop": "mu_plus_lambda"}], ids=str)
def test_a_seed_fixes_the_result_of_every_loop(config, saved):
    day = random_day(4, stations=(6, 6), models=(5, 5), units=(4, 6))
    budget = {"generations": 0 if config == "default" else 10}
    first, second = (sequenced(day, saved, config, seed=3, **budget) for _ in range(2))
    assert first.sequence == second.sequence
    assert first.overload <= first.compared["level"] and first.evaluations >= 50
    assert tuple(map(first.sequence.count, day.models)) == day.mix


def test_workers_give_the_same_sequence(saved):
    day = random_day(4, stations=(6, 6), models=(5, 5), units=(4, 6))
    alone, spread = (sequenced(day, saved, seed=3, generations=1, workers=workers) for workers in (1, 2))
    assert (alone.sequence, alone.evaluations) == (spread.sequence, spread.evaluations)


def test_times_with_many_digits_are_reported_exactly(saved):
    path = saved("station,A,B\n1,12.123456789,8\n2,7,12.987654321\n")
    result = mm.sequence(path, demand=[3, 2], cycle_time=10.1428571428571, window="130%")
    order = ["AB".index(model) for model in result.sequence]
    assert result.overload == pytest.approx(float(simulated(result.day, order)), abs=1e-12)
    assert result.lower_bound <= result.overload


def test_the_demand_is_neither_reduced_nor_rounded(saved):
    path = saved(LOADS)
    assert len(mm.sequence(path, demand={"A": 102, "b": 102}, **SETTINGS).sequence) == 204
    assert mm.sequence(path, demand=[0.5, 0.25, 0.25], units=8, **SETTINGS).day.mix == (4, 2, 2)
    assert mm.sequence(path, demand={"C": 1}, **SETTINGS).sequence == ("C",)
    assert mm.sequence(path, demand=[2, 2, 2], shift_time=66, window="120%").day.window == Fraction("13.2")


def test_a_table_of_loads_may_hold_the_settings(saved):
    text = "Loads of line 2;;\nWorkstation;A (s);B (s)\nStation 1;12,5;8\nStation 2;7;11\nDemand;2;2\nTakt;10;10\n"
    day = mm.sequence(saved(text), window=13).day
    assert (day.loads.stations, day.loads.times[0], day.mix) == (("Station 1", "Station 2"), (12.5, 8), (2, 2))


def test_the_stations_come_from_a_plan_or_from_today(tmp_path):
    today = mm.example("bike-today")
    plan = mm.Plan(mm.example().replace(window=180), [range(first, first + 5) for first in range(1, 41, 5)])
    demand = {"City": 2, "Cargo": 2}
    from_plan = mm.sequence(plan, demand=demand)
    assert (len(from_plan.day.loads.stations), from_plan.day.window, from_plan.day.mix) == (8, 180, (2, 0, 2))
    mm.write(mm.example(), tmp_path / "bike.csv")
    for path in mm.write_report(plan, tmp_path)[:3]:
        assert mm.sequence(tmp_path / "bike.csv", plan=path, demand=demand).overloads == from_plan.overloads
    # A task may now be longer than the cycle time, and even than the window.
    hurried = mm.sequence(today, demand=demand, cycle_time=50, window=55)
    assert len(hurried.day.loads.stations) == 10 and hurried.optimal and hurried.window_needed is None


def test_a_plan_for_given_stations_brings_its_cycle_time(tmp_path):
    plan = mm.Plan(mm.example().replace(stations=2, balance_on="mean"), [range(1, 21), range(21, 41)])
    stored = mm.write_report(plan, tmp_path)[0]
    for given in (plan, stored):
        assert mm.sequence(mm.example(), plan=given, window="120%", units=6).day.cycle_time == plan.exact_cycle_time


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"window": 9}, "the window 9 is shorter than the cycle time 10"),
        ({"window": None}, "give --window"),
        ({"cycle_time": None}, "no cycle time"),
        ({"demand": None}, "say what to build"),
        ({"demand": {"D": 1}}, "the demand names 'D', but the models are A, B, C"),
        ({"demand": [1, 2, 0], "units": 10}, "not rounded, and these are not whole: A=3.33"),
        ({"demand": [0, 0, 0]}, "0 for every model"),
        ({"demand": [9000, 9000, 0]}, "at most 10,000 units"),
        ({"orders": "orders.csv"}, "--orders or --demand, not both"),
        ({"stations": 3}, "the stations stay as they are"),
    ],
)
def test_bad_settings_are_refused(options, message, saved):
    with pytest.raises(mm.InputError, match=message):
        mm.sequence(saved(LOADS), **{**SETTINGS, "demand": [1, 1, 1], **options})


def test_a_line_needs_a_station_for_every_task():
    with pytest.raises(mm.InputError, match="the line has no stations yet"):
        mm.sequence(mm.example(), window=180)
    with pytest.raises(mm.InputError, match="task '40' has no station"):
        mm.sequence(mm.Plan(mm.example(), [range(1, 40)]), window=180)


@pytest.mark.parametrize(
    ("text", "models"),
    [
        ("order,model\n1,A\n2,B\n3,A\n", "ABA"),
        ("Orders of 3 May;;\n;;\nAuftrag;Modell;Farbe\n7; a ;rot\n\n8;Model B;grün\n", "AB"),
        ("model,quantity\nA,2\nB,0\nC,1\nTotal,3\n", "AAC"),
        ("Order No.\tItem\tQty\n11\tB\t2\n12\tA\t1\n13\tB\t1\n", "BBAB"),
        ("ref,type,weight\nx,A,12\ny,A,12\nref,type,weight\nz,C,14\n", "AAC"),
        ("A\nB\nA\n", "ABA"),
        ("1001,A\n1002,A\n1003,C\n", "AAC"),
        ("order,grade,model\n1,A,B\n2,A,C\n", "BC"),
    ],
)
@pytest.mark.parametrize("encoding", ["utf-8", "utf-16"])
def test_orders_are_read_as_people_write_them(text, models, encoding, saved):
    result = mm.sequence(saved(LOADS), orders=saved(text, "orders.csv", encoding), **SETTINGS)
    assert "".join(result.day.orders.models) == models
    assert sorted(result.sequence) == sorted(models)


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("order,model\n1,A\n2,D\n", "orders.csv: row 3, column B: the line has no model 'D', only A, B, C"),
        ("order,model\n1,X\n", "row 2, column B: the line has no model 'X'"),
        ("order,type\nfirst,X\nsecond,A\n", "row 2, column B: the line has no model 'X'"),
        ("order,model\n1,A\n2,\n", "row 3, column B: the model is missing"),
        ("model,qty\nA,1.5\n", "row 2, column B: '1.5' is not a plain whole number"),
        ("model,qty\nA,1.000\n", "'1.000' is not a plain whole number"),
        ("model,qty\nA,\nB,1\n", "row 2, column B: the quantity is missing"),
        ("model,qty\nA,-1\n", "-1 is negative"),
        ("model,qty\nA,1\nB,2\nTotal,4\n", "the total is 4, but the orders add up to 3"),
        ("model,Monday\nA,5\nB,7\n", "'Monday' may or may not hold the units to build"),
        ("model,qty,units\nA,1,2\n", "'qty', 'units' may each hold the units"),
        ("model,qty\nA,20000\n", "1 to 10,000 units"),
        ("order,colour\n1,red\n", "no column names the models A, B, C"),
    ],
)
def test_doubtful_orders_are_refused(text, message, saved):
    with pytest.raises(mm.InputError, match=message):
        mm.sequence(saved(LOADS), orders=saved(text, "orders.csv"), **SETTINGS)


def test_orders_in_a_workbook(saved, tmp_path):
    book = openpyxl.Workbook()
    book.active.append(["Remarks"])
    for row in (["Order", "Product", "Quantity"], [4711, "B", 2], [4712, "A", 1]):
        (book["Today"] if "Today" in book else book.create_sheet("Today")).append(row)
    book.save(tmp_path / "orders.xlsx")
    result = mm.sequence(saved(LOADS), orders=tmp_path / "orders.xlsx", **SETTINGS)
    assert sorted(order["Order"] for order in result.orders) == ["4711", "4711", "4712"]


def test_the_command_lists_the_orders_in_launch_order(mmalb, saved, tmp_path):
    saved(LOADS)
    saved("order,model,note\n007,A,=1+1\n008,A,\n009,B,<b>rush</b>\n010,B,\n", "orders.csv")
    flags = ["--cycle-time", 10, "--window", "130%", "--orders", "orders.csv"]
    done = mmalb("sequence", "loads.csv", *flags, "--json", "--out", "day")
    said = json.loads(done.stdout)
    assert (said["sequence"], said["overload"], said["lower_bound"], said["optimal"]) == (list("ABAB"), 0, 0, True)
    assert said["compared"] == {"level": 0, "as_listed": 4}
    assert [order["order"] for order in said["orders"]] == ["007", "009", "008", "010"]
    assert json.loads((tmp_path / "day/sequence.json").read_text()) == said
    rows = list(csv.reader((tmp_path / "day/sequence.csv").read_text("utf-8-sig").splitlines()))
    assert rows[:2] == [
        ["position", "order", "model", "note", "overload", "at stations"],
        ["1", "007", "A", "'=1+1", "", ""],
    ]
    assert openpyxl.load_workbook(tmp_path / "day/sequence.xlsx")["Sequence"]["D2"].data_type == "s"
    assert "&lt;b&gt;rush" in (tmp_path / "day/sequence.html").read_text("utf-8")
    printed = " ".join(mmalb("sequence", "loads.csv", *flags).stdout.split())
    assert "2 009 B <b>rush</b> 3 008 A" in printed and "Overload 0 (optimal" in printed
    assert mmalb("sequence", "loads.csv", *flags[:-1], "day/sequence.csv", "--out", "day").returncode == 2


@pytest.mark.skipif(sys.platform == "win32", reason="needs POSIX signals")
def test_ctrl_c_gives_the_best_sequence_so_far(saved, tmp_path):
    day = random_day(4, stations=(6, 6), models=(5, 5), units=(4, 6))
    demand = ",".join(f"{model}={units}" for model, units in zip(day.models, day.mix, strict=True))
    flags = f"--demand {demand} --cycle-time {day.cycle_time} --window {day.window} --seed 1 --json --out day"
    command = [sys.executable, "-m", "mmalb_deap", "sequence", table_of(day, saved), *flags.split()]
    with subprocess.Popen(command, cwd=tmp_path, stdout=subprocess.PIPE, stderr=subprocess.PIPE, text=True) as run:
        next(line for line in run.stderr if "generation" in line)
        run.send_signal(signal.SIGINT)
        printed, noted = run.communicate(timeout=60)
    said = json.loads(printed)
    assert (run.returncode, said["stopped"]) == (130, "interrupted")
    assert "This is the best sequence so far" in noted and "Traceback" not in noted
    assert tuple(map(said["sequence"].count, day.models)) == day.mix
    assert said["overload"] == float(simulated(day, list(map(day.models.index, said["sequence"]))))
    assert json.loads((tmp_path / "day/sequence.json").read_text()) == said
