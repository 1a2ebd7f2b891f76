"""A demand and a working time that the file gives, as the page shows, changes and reports them."""

import re
from fractions import Fraction

import pytest
from app_lines import tiles_of, with_a_plan_sheet

import mmalb_deap as mm
from mmalb_deap.formats.sources.sheets import read_sheets
from mmalb_deap.report.amounts import rounded

MORE = {"Push": "260", "Drive": "140"}


def used(server, name):
    cells = [cell for row in server.ask("sheet", name=name)["rows"] for cell in row["cells"]]
    return [cell["text"] for cell in cells if "role" in cell]


def test_a_changed_demand_keeps_the_working_time_that_was_read(server):
    line = server.upload(with_a_plan_sheet(), "line.xlsx")["line"]
    assert "52200 s a day = (480 min - 45 min of breaks) × 2" in line["notes"][0]
    state = server.do("set", settings={"demand": MORE})
    assert (state["line"]["form"]["values"]["shift_time"], tiles_of(state)["Cycle time"]) == ("52200", "130.5")
    assert "--shift-time 52200" in server.ask("offer")["commands"][0]["text"]
    assert tiles_of(server.do("cell", address="Plan:B8", text="30"))["Cycle time"] == "135"
    assert used(server, "Plan")[:3] == ["Units per day", "Push", "240"] and used(server, "Plan")[-1] == "30"


def test_a_changed_demand_keeps_the_working_time_that_was_chosen(server):
    (doubt,) = server.upload(with_a_plan_sheet(period=""), "line.xlsx")["line"]["doubts"]
    assert doubt["choices"][1] == "26100 s a shift = 480 min - 45 min of breaks"
    typed = server.do("choose", doubt=0, choice=0)["line"]["form"]["typed"]
    assert tiles_of(server.do("set", settings={**typed, "demand": MORE}))["Cycle time"] == "130.5"


def test_a_changed_share_keeps_the_cycle_time_of_the_total_demand(server):
    server.upload("task,predecessors,A,B\na,,4,3\nb,a,3,5\nMix,,60%,40%\nTotal demand,,70\nShift time,,480\n")
    line = server.do("set", settings={"demand": {"A": "0.7", "B": "0.4"}})["line"]
    assert (line["form"]["values"]["cycle_time"], line["models"][0]["about"][:10]) == ("6.857", "demand 0.7")


def test_the_downloads_say_what_was_given_and_keep_it_exact(server, tmp_path):
    server.upload(with_a_plan_sheet(), "line.xlsx")
    assert server.do("move", task="b", station=1)["plan"]["broken"][0]["text"].endswith("cycle time is 137.368")
    report = server.download("report.html", tmp_path / "report.html").read_text(encoding="utf-8")
    assert "380 units in a working time of 52200 s (870 min, 14.5 h) gives the cycle time of 137.368 s." in report
    assert "Push</bdi></td><td>240</td>" in report and "137.3684" not in re.sub("(?s)<svg.*?</svg>", "", report)
    assert "by demand, 82.9%" in report and "mean of the models, 88.2%" in report
    workbook = server.download("plan.xlsx", tmp_path / "plan.xlsx")
    _, value, note = next(row for row in read_sheets(workbook)[-1].rows if row[0] == "cycle time")
    assert Fraction(value) == Fraction(52200, 380) and "137.368," in note
    line = mm.read(server.download("line.json", tmp_path / "line.json"))
    assert mm.read_plan(workbook, line).exact_cycle_time == Fraction(52200, 380)


@pytest.mark.parametrize(
    "message",
    [
        "it needs 137.3684, and the cycle time is 137.368399999",
        "task '1.23456789' needs 12.3456",
        "give --window 150.333333334 or longer",
    ],
)
def test_digits_that_matter_are_not_rounded_away(message):
    assert rounded(message) == message
