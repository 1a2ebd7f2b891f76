"""Small lines for the page's tests."""

import io

import xlsxwriter

import mmalb_deap as mm

# The reader has to ask what 2-4 is.
WITH_A_DOUBT = """Lamp line,,,,,
Op,Description,Predecessors,Desk,Floor,Cost
1,Place base,,12,14,3.5
2,Fit stem,1,20,31,1.2
3,Thread cable,2,15,15,0.4
4,Fit switch,1,18,18,2
5,Wire socket,2-4,25,25,1
6,Fit shade,5,10,22,6
7,Test,6,16,16,0
8,Pack,7,14,24,1
"""

# It has a plan without a search: a and b, then c and d, then e and f.
TODAY = """task,predecessors,A,B,current station,together,apart,allowed stations
a,,4,4,1,,,1 2
b,a,3,5,1,,hot,
c,a,2,2,2,pair,,
d,c,2,1,2,pair,,
e,b,4,4,3,,hot,
f,,1,1,3,,,
Cycle time,,10,10,,,,
"""


def with_a_plan_sheet(period="day"):
    """A workbook whose demand and shifts are on a second sheet. Its cycle time is 52200 / 380."""
    sheets = {
        "Study": [
            ["Task", "Predecessors", "Time Push (s)", "Time Drive (s)", "Current station"],
            ["a", "", 107.25, 107.25, 1],
            ["b", "a", 60, 100, 2],
            ["c", "b", 20, 90, 3],
        ],
        "Plan": [
            ["Production plan"],
            ["Model", f"Units per {period}" if period else "Demand"],
            ["Push", 240],
            ["Drive", 140],
            [],
            ["Shifts per day", 2],
            ["Shift length (min)", 480],
            ["Breaks per shift (min)", 45],
        ],
    }
    with xlsxwriter.Workbook(content := io.BytesIO()) as book:
        for name, rows in sheets.items():
            sheet = book.add_worksheet(name)
            for r, row in enumerate(rows):
                sheet.write_row(r, 0, row)
    return content.getvalue()


def never_proved(folder):
    """A line whose search uses all the time that it is given."""
    mm.write(mm.generate(300, 3, cycle_time=100), path := folder / "long.json")
    return path


def stations_of(state):
    return [station["tasks"] for station in state["plan"]["stations"]]


def tiles_of(state):
    return {tile["name"]: tile["value"] for tile in state["plan"]["tiles"]}
