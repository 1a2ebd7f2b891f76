import csv
import json
import random
import subprocess
import sys
from itertools import product
from pathlib import Path

import pandas as pd
import pytest
import xlsxwriter
from matplotlib.figure import Figure
from pytest import approx
from scipy import stats
from statsmodels.formula.api import ols
from statsmodels.stats.anova import anova_lm

import mmalb_deap as mm
from mmalb_deap.study.duncan import duncan

SAMPLES = Path(__file__).parents[1] / "samples"

# The figures of Table 20 in P. Sivasankaran and P. M. Shahabudeen, "Heuristics for Mixed Model Assembly Line
# Balancing Problem with Sequencing" (2016, CC BY 4.0). A row for each size and replication, and a column for
# each algorithm and cycle time.
TABLE_20 = """
71.40 74.63 73.57 77.25 73.57 73.17 79.23 79.30
74.20 76.70 74.20 76.70 74.20 76.70 77.00 79.08
67.72 76.96 69.20 71.25 67.72 71.25 87.31 85.50
67.05 68.45 73.57 68.45 66.81 70.84 81.43 85.50
68.78 73.08 73.08 73.08 74.22 77.91 83.52 86.19
68.55 72.55 68.55 72.83 68.55 72.55 77.32 78.92
70.61 70.17 67.52 70.17 67.52 70.17 83.37 87.48
69.62 73.44 66.35 74.64 66.35 71.95 77.35 80.39
72.46 72.30 67.21 71.81 64.75 72.30 81.10 82.82
69.50 69.50 63.01 76.72 68.29 71.60 82.34 83.46
75.78 75.78 68.70 75.78 68.70 71.34 81.74 80.83
74.37 74.38 70.28 66.11 66.11 73.23 84.48 83.61
"""
LEVELS = product(range(40, 70, 5), (1, 2), ("algs1", "algs2", "algs3", "algs4"), (75, 100))
RUNS = [
    {"size": size, "algorithm": algorithm, "cycle_time": cycle_time, "replication": replication, "F": float(value)}
    for (size, replication, algorithm, cycle_time), value in zip(LEVELS, TABLE_20.split(), strict=True)
]
SIZE, ALGORITHM, CYCLE = "C(size)", "C(algorithm)", "C(cycle_time)"


def written(path, runs=RUNS):
    with path.open("w", newline="", encoding="utf-8") as file:
        writer = csv.DictWriter(file, runs[0])
        writer.writeheader()
        writer.writerows(runs)
    return path


def fitted(formula, runs):
    return ols(f"F ~ {formula}", pd.DataFrame(runs)).fit()


def by_source(analysis):
    return {row.source: row for row in analysis.anova}


def assert_same_table(analysis, table):
    ours = by_source(analysis)
    assert len(ours) == len(table) + 1
    for name, row in table.iterrows():
        source = name.replace("C(", "").replace(")", "").replace(":", " × ").replace("Residual", "error")
        assert (ours[source].sum_of_squares, ours[source].df) == approx((row["sum_sq"], row["df"]))
        assert source == "error" or ours[source].p == approx(row["PR(>F)"])


def test_table_20_gives_the_anova():
    *effects, error, total = mm.analyze(RUNS).anova
    assert [row.source for row in effects[:4]] == ["size", "algorithm", "cycle_time", "size × algorithm"]
    squares = [83.554, 2075.638, 177.562, 299.232, 21.331, 20.946, 92.163, 331.013]
    assert [row.sum_of_squares for row in (*effects, error)] == approx(squares, abs=5e-4)
    assert [row.F for row in effects] == approx([2.423, 100.329, 25.748, 2.893, 0.619, 1.012, 0.891], abs=5e-4)
    assert [row.df for row in (*effects, error, total)] == [5, 3, 1, 15, 5, 3, 15, 48, 95]
    assert [row.significant for row in effects] == [True] * 4 + [False] * 3
    assert total.sum_of_squares == approx(sum(squares), abs=5e-3)


def test_table_20_gives_duncans_test():
    analysis = mm.analyze(RUNS)
    test = analysis.duncan
    assert analysis.means == approx({"algs1": 72.00, "algs2": 71.25, "algs3": 70.83, "algs4": 82.05}, abs=5e-3)
    assert (test.standard_error, test.df) == approx((0.536, 48), abs=5e-4)
    assert [row.significant_range for row in test.ranges] == approx([2.843, 2.991, 3.087], abs=5e-4)
    assert [row.least_significant_range for row in test.ranges] == approx([1.524, 1.603, 1.655], abs=5e-4)
    assert test.groups == (("algs4",), ("algs1", "algs2", "algs3"))
    assert [pair.significant for pair in test.comparisons] == [True] * 3 + [False] * 3
    assert analysis.notes == ()


def test_groups_overlap_where_only_the_ends_differ():
    test = duncan({"a": 4, "b": 2, "c": 0}, dict.fromkeys("abc", 1.0), 48, 0.05)
    assert [test.letters(name) for name in "abc"] == ["a", "ab", "b"]


def test_no_pair_differs_within_a_run_whose_ends_do_not():
    test = duncan({"a": 2.9, "b": 0.01, "c": 0}, dict.fromkeys("abc", 1.0), 48, 0.05)
    first = test.comparisons[0]
    assert first.difference > first.least_significant_range
    assert not first.significant
    assert test.groups == (("a", "b", "c"),)


def test_ranges_never_shrink_with_the_span():
    test = duncan({"a": 3, "b": 2, "c": 1}, dict.fromkeys("abc", 1.0), 1, 0.05)
    assert [row.significant_range for row in test.ranges] == approx([17.97, 17.97], abs=5e-3)


def test_unequal_cells_agree_with_statsmodels():
    dropped = random.Random(1).sample([run for run in RUNS if run["replication"] == 2], 15)
    runs = [run for run in RUNS if run not in dropped]
    analysis = mm.analyze(runs)
    assert_same_table(analysis, anova_lm(fitted(f"{SIZE} * {ALGORITHM} * {CYCLE}", runs), typ=2))
    cells = pd.DataFrame(runs).groupby(["algorithm", "size", "cycle_time"])["F"].mean()
    assert analysis.means == approx(cells.groupby("algorithm").mean().to_dict())
    assert "unequal" in analysis.notes[0]


def test_a_single_replication_uses_the_highest_interaction_as_the_error():
    runs = [run for run in RUNS if run["replication"] == 1]
    analysis = mm.analyze(runs)
    assert_same_table(analysis, anova_lm(fitted(f"({SIZE} + {ALGORITHM} + {CYCLE}) ** 2", runs), typ=2))
    assert "size × algorithm × cycle_time serves as the error" in analysis.notes[0]


@pytest.mark.filterwarnings("ignore:.*rank")
def test_empty_cells_cost_degrees_of_freedom_and_flatter_nobody():
    runs = [run for run in RUNS if (run["size"], run["algorithm"]) != (45, "algs4")]
    analysis = mm.analyze(runs)
    rows = by_source(analysis)
    without, full = (
        fitted(f"{SIZE} * {CYCLE} + {ALGORITHM} * {CYCLE}", runs),
        fitted(f"({SIZE} + {ALGORITHM} + {CYCLE}) ** 2", runs),
    )
    assert rows["size × algorithm"].sum_of_squares == approx(without.ssr - full.ssr)
    assert (rows["size × algorithm"].df, rows["error"].df) == (14, 46)
    assert analysis.means == approx(mm.analyze([run for run in RUNS if run["size"] != 45]).means)
    assert "size 45 cycle_time 75" in analysis.notes[0]


def test_two_algorithms_are_compared_as_by_a_t_test():
    runs = [{key: run[key] for key in ("algorithm", "F")} for run in RUNS if run["algorithm"] < "algs3"][:-2]
    samples = [[run["F"] for run in runs if run["algorithm"] == name] for name in ("algs1", "algs2")]
    expected, analysis = stats.ttest_ind(*samples), mm.analyze(runs)
    assert by_source(analysis)["algorithm"].p == approx(expected.pvalue)
    interval = expected.confidence_interval()
    assert analysis.duncan.comparisons[0].least_significant_range == approx((interval.high - interval.low) / 2)


def test_a_paired_analysis_of_two_algorithms_is_a_paired_t_test():
    samples = {name: [run["F"] for run in RUNS if run["algorithm"] == name] for name in ("algs1", "algs3")}
    runs = [
        {"algorithm": name, "replication": number, "F": value}
        for name, values in samples.items()
        for number, value in enumerate(values)
    ]
    assert by_source(mm.analyze(runs, paired=True))["algorithm"].p == approx(stats.ttest_rel(*samples.values())[1])


def test_a_paired_analysis_ignores_how_hard_each_line_is():
    shifted = [{**run, "F": run["F"] + run["size"] * run["replication"] % 7} for run in RUNS]
    before, after = (by_source(mm.analyze(runs, paired=True)) for runs in (RUNS, shifted))
    assert after["error"][1:3] == approx((before["error"].sum_of_squares, 36))
    assert after["algorithm"].p == approx(before["algorithm"].p)


def test_files_are_the_factor_and_their_own_cycle_times_are_none():
    runs = [{**run, "size": 9, "file": f"{run['size']}-{run['cycle_time']}"} for run in RUNS]
    analysis = mm.analyze(runs)
    assert list(analysis.factors) == ["file", "algorithm"]
    assert by_source(analysis)["error"].sum_of_squares == approx(331.013, abs=5e-4)


def test_fewer_stations_rank_first():
    runs = [{**run, "stations": round(1000 / run["F"])} for run in RUNS]
    assert mm.analyze(runs, response="Stations").duncan.groups[0] == ("algs4",)


@pytest.mark.parametrize(
    ("runs", "note"),
    [
        (RUNS[:1], "only one algorithm"),
        (RUNS[0:8:2], "too few runs"),
        ([run for run in RUNS if run["algorithm"] == "algs1"], "only one algorithm"),
        ([{**run, "F": 0.1} for run in RUNS], "exactly 0"),
        ([{**run, "F": run["size"] / 3 + int(run["algorithm"][-1]) / 7} for run in RUNS], "exactly 0"),
    ],
)
def test_where_no_test_applies_the_means_come_with_the_reason(runs, note):
    analysis = mm.analyze(runs)
    assert analysis.duncan is None
    assert note in str(analysis)
    assert json.loads(json.dumps(analysis.to_dict(), allow_nan=False))["means"] == analysis.means


@pytest.mark.parametrize("paired", [False, True])
def test_one_algorithm_on_one_line_is_not_told_to_add_replications(paired):
    runs = [{"algorithm": "a", "replication": number, "F": number} for number in range(5)]
    assert mm.analyze(runs, paired=paired).notes == (
        "There is only one algorithm, so there is none to compare it with.",
    )


def test_a_run_without_a_value_is_left_out_with_a_note():
    analysis = mm.analyze([{**RUNS[0], "F": None}, *RUNS[1:]])
    assert analysis.anova == mm.analyze(RUNS[1:]).anova
    assert "1 of algs1" in analysis.notes[0]


def test_results_saved_by_a_spreadsheet_read_the_same(tmp_path):
    text = written(tmp_path / "plain.csv").read_text()
    text = text.replace("cycle_time", "Cycle Time").replace(",", ";").replace(".", ",").replace(";75;1", ";75,0;1")
    (tmp_path / "german.csv").write_text(f"Table 20;;;;\n{text}", encoding="utf-16")
    with xlsxwriter.Workbook(tmp_path / "book.xlsx") as book:
        sheet = book.add_worksheet()
        for at, row in enumerate([RUNS[0], *(run.values() for run in RUNS)]):
            sheet.write_row(at, 0, row)
    for name in ("plain.csv", "german.csv", "book.xlsx"):
        assert mm.analyze(tmp_path / name) == mm.analyze(RUNS)


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("task,time\n1,2\n", "no column 'algorithm'"),
        ("algorithm,F\n", "no runs"),
        ("algorithm,score\na,1\n", "no column 'F'.*--response from: score"),
        ("algorithm,F,f\na,1,2\n", "'F' is there twice"),
        ("algorithm,F\na,\n", "no run has a value"),
        ("algorithm,F\na,x\nb,inf\n", "(?s)row 2, column 'F': 'x' is not.*row 3"),
        ("size,algorithm,F\n1,a,1\n,b,2\n", "row 3: the size is missing"),
        ("algorithm,replication,F\na,1,1\na,1,2\n", "row 3 has the same algorithm, replication as row 2"),
        ("size,algorithm,F\n1,a,1\n2,b,2\n", "no size has a run of each"),
        ("algorithm,F,run,format\na,1,r,2\n", "format 2"),
        ("size,algorithm,F\n1,a,71,4\n1,b,72,5\n", "row 2 has more cells"),
    ],
)
def test_bad_results_are_refused_with_the_place(tmp_path, text, message):
    (tmp_path / "bad.csv").write_text(text)
    with pytest.raises(mm.InputError, match=message):
        mm.analyze(tmp_path / "bad.csv")


def test_the_frozen_results_open():
    analysis = mm.analyze(SAMPLES / "results-1.csv", response="F_common")
    frame = pd.read_csv(SAMPLES / "results-1.csv")
    assert list(analysis.means.values()) == approx(sorted(frame.groupby("algorithm")["F_common"].mean())[::-1])
    assert (analysis.runs, analysis.factors["algorithm"], analysis.notes) == (8, ["algs1", "=best fit"], ())


def test_a_torn_last_row_is_left_out(tmp_path):
    (tmp_path / "torn.csv").write_bytes((SAMPLES / "results-1.csv").read_bytes()[:-90])
    analysis = mm.analyze(tmp_path / "torn.csv")
    assert analysis.runs == 7
    assert "cut off" in analysis.notes[0]


def test_names_stay_text_in_tables_and_plots():
    name = "_$\\frac{$\x1b[31m"
    analysis = mm.analyze([{**run, "algorithm": run["algorithm"].replace("algs4", name)} for run in RUNS])
    assert "\x1b" not in str(analysis)
    figure = Figure()
    means, sizes = figure.subplots(2)
    analysis.plot_means(means)
    analysis.plot_interaction("size", sizes)
    figure.draw_without_rendering()
    assert means.get_yticklabels()[0].get_text() == sizes.get_legend().get_texts()[3].get_text() != "-"
    assert list(means.lines[0].get_xdata()) == list(analysis.means.values())
    assert sizes.lines[0].get_ydata()[0] == approx((71.40 + 74.63 + 74.20 + 76.70) / 4)
    with pytest.raises(mm.InputError, match="choose from size, cycle_time"):
        analysis.plot_interaction("speed")


def test_the_command_prints_the_tables_and_writes_the_plots(mmalb, tmp_path):
    done = mmalb("analyze", written(tmp_path / "runs.csv"), "--out", "plots")
    assert done.stdout == f"{mm.analyze(RUNS)}\n"
    assert "algorithm 2075.638 3 691.879 100.329 2.798 <0.0001 yes" in " ".join(done.stdout.split())
    for name in ("means", "interactions"):
        assert (tmp_path / "plots" / f"runs-F-{name}.png").read_bytes().startswith(b"\x89PNG")


def test_the_command_prints_json(mmalb, tmp_path):
    done = mmalb("analyze", written(tmp_path / "runs.csv"), "--json", "--no-plots", "--paired", "--alpha", "0.01")
    content = json.loads(done.stdout)
    assert content == mm.analyze(RUNS, paired=True, alpha=0.01).to_dict()
    assert (content["format"], content["anova"][0]["source"], content["alpha"]) == (1, "block", 0.01)
    assert [path.name for path in tmp_path.iterdir()] == ["runs.csv"]


@pytest.mark.parametrize("arguments", [["analyze", "runs.csv"], ["experiment"]])
def test_without_the_extra_the_commands_say_what_to_install(tmp_path, arguments):
    program = "import sys; sys.modules['scipy'] = None; from mmalb_deap.cli import main; main()"
    done = subprocess.run([sys.executable, "-c", program, *arguments], capture_output=True, text=True, cwd=tmp_path)
    assert done.returncode == 1
    assert 'pip install ".[study]"' in done.stderr
    assert not list(tmp_path.iterdir())
