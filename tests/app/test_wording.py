"""The page shows how a file was understood, and its advice is about its own controls."""

import ast
import re
from pathlib import Path

import pytest
import xlsxwriter
from app_lines import TODAY, tiles_of

import mmalb_deap as mm
from mmalb_deap.app.phrases import for_the_page

PACKAGE = Path(mm.__file__).parent
# The page reads no orders and no stored plans, and shows neither a choice's flags nor the template.
OUT_OF_REACH = {"day.py", "orders.py", "doubts.py", "xlsx_writer.py", "plans"}
OF_THE_TERMINAL = re.compile(r"--[a-z]|\bflags?\b only|in Python")


def texts_in(node):
    """Every string but the docstrings, with 7 for each field."""
    if isinstance(node, ast.JoinedStr):
        yield "".join(part.value if isinstance(part, ast.Constant) else "7" for part in node.values)
    elif isinstance(node, ast.Constant):
        yield str(node.value)
    elif not (isinstance(node, ast.Expr) and isinstance(node.value, ast.Constant)):
        for child in ast.iter_child_nodes(node):
            yield from texts_in(child)


def skipped(server):
    return [cell["address"] for row in server.ask("sheet")["rows"] for cell in row["cells"] if "skipped" in cell]


def models_of(state):
    return {model["name"]: model["about"] for model in state["line"]["models"]}


def test_no_message_of_the_library_reaches_the_page_with_a_flag():
    files = [*PACKAGE.glob("formats/**/*.py"), *PACKAGE.glob("line/*.py"), PACKAGE / "report" / "wording.py"]
    files = [path for path in files if OUT_OF_REACH.isdisjoint(path.relative_to(PACKAGE).parts)]
    texts = [text for path in files for text in texts_in(ast.parse(path.read_bytes()))]
    advice = list(filter(OF_THE_TERMINAL.search, texts))
    assert advice and list(filter(OF_THE_TERMINAL.search, map(for_the_page, advice))) == []


def test_a_typed_number_with_two_readings_says_how_to_write_it(server):
    server.upload("task,predecessors,time\na,,4\nb,a,5\n")
    assert server.refusal("set", settings={"shift_time": "28,800"}) == (
        "The working time: '28,800' may be 28.8 or 28800. "
        "Write it without a thousands mark, or with more or fewer decimals."
    )


def test_the_models_are_named_and_a_missing_demand_says_where_it_goes(server):
    state = server.upload("task,predecessors,Desk,Floor\na,,4,\nb,a,-,5\nc,b,2,0\n")
    assert models_of(state) == {"Desk": "skips task b", "Floor": "skips tasks a, c"}
    assert "under “Demand” in step 3" in state["line"]["notes"][0]
    state = server.do("set", settings={"demand": {"Desk": "30", "Floor": "10"}})
    assert (models_of(state)["Desk"], state["line"]["notes"]) == ("demand 30, skips task b", [])


@pytest.mark.parametrize(
    ("text", "cells"),
    [
        ("task,predecessors,A,B\na,,4,\nb,a,-,5\nc,b,n/a,2\nd,c,1,0\n", ["D2", "C3", "C4"]),
        ("task,predecessors,A,B\na,,4,oops\nb,a,3,5\n", []),
        ("task,predecessors,model,time\na,,A,4\na,,B,\nb,a,A,3\nb,a,B,5\n", ["D3"]),
    ],
)
def test_a_cell_without_a_time_is_marked_as_skipped(server, text, cells):
    server.upload(text)
    assert skipped(server) == cells


def test_a_time_that_is_merged_over_the_models_is_not_marked(server, tmp_path):
    with xlsxwriter.Workbook(path := tmp_path / "line.xlsx") as book:
        sheet = book.add_worksheet()
        for r, row in enumerate([["task", "predecessors", "A", "B"], ["a"], ["b", "a", 3], ["c", "b", 2, 6]]):
            sheet.write_row(r, 0, row)
        sheet.merge_range("C2:D2", 4)
    assert models_of(server.upload(path.read_bytes(), path.name))["B"] == "skips task b"
    assert skipped(server) == ["D3"]


def test_an_empty_station_is_said_not_to_count(server):
    assert server.upload(TODAY)["plan"]["vacancies"] == ""
    state = server.do("station", number=2, change="insert")
    assert (state["plan"]["vacancies"], tiles_of(state)["Stations"]) == ("Empty, and not counted: station 2.", "3")


def test_the_advice_on_ticks_can_be_followed(server):
    server.upload("task,predecessors,time,Desk,Floor\na,,4,x,x\nb,a,3,x,\nc,b,2,,x\nd,c,2,x,x\n")
    server.do("column", sheet="", column=3, role="ticks")
    state = server.do("column", sheet="", column=4, role="ticks")
    assert models_of(state) == {"Desk": "skips task c", "Floor": "skips task b"}
    assert skipped(server) == ["E3", "D4"]
    assert list(models_of(server.do("column", sheet="", column=4, role="ignore"))) == ["Desk"]
