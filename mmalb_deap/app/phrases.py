"""The page's words for the library's messages, which speak of flags."""

import re

from ..report import amounts

# The settings that are typed as numbers.
SETTING_NAMES = {
    "cycle_time": "the cycle time",
    "shift_time": "the working time",
    "stations": "the number of stations",
    "units": "the length of the sequence",
    "window": "the window",
    "service_level": "the service level",
    "max_moves": "the limit on moves",
    "max_machines": "the limit on machines",
}

_SETTINGS = "in step 3, “Balance the line”"
_ROLE_LIST = "from the list above"
_PICK_SHEET = "pick a sheet below the table, and then “Read the tasks from this sheet”"
_SAVE_AGAIN = "save the file as a workbook or as “CSV UTF-8”, and open that"

# Whole pieces of advice come first, and the bare flags last.
_INSTEAD = {
    r"(so the mix is even\.)": rf"\1 Enter it under “Demand” {_SETTINGS}.",
    r"(so it sets no mix\.)": rf"\1 Enter each model's under “Demand” {_SETTINGS}.",
    r"come from flags only": f"are not read. Enter them {_SETTINGS}",
    r", such as --demand A=240,B=96": ". Enter each model's units under “Demand”.",
    r"a shift time needs the demand per shift": "a working time needs the demand for the same period",
    r"Give --cycle-time, --shift-time or --stations \(.*?\)": "Enter one under “What is given”",
    r", with --models": ": untick it under “Demand”",
    r"give --window (\S+) or longer, or --balance-on mean": (
        r"choose “Moving line with a window” of \1 or longer, or “Balanced on the average”"
    ),
    r"Try --window 120%, or": "Under “Kind of line”, try “Moving line with a window” or",
    r"--balance-on mean": "“Balanced on the average”",
    r"--balance-on": "the kind of line",
    r"--window": "a window",
    r"--parallel-stations": "“Parallel stations” ticked",
    # The settings are out of reach while the sheet is in doubt.
    r"Give --cycle-time\.": "Correct the cell to the time for one unit.",
    r"Say which holds with --demand": "Correct the cell that is wrong",
    r"Fill it in, or give --demand": "Click its cell, and fill it in",
    r"give it as --shift-time": f"pick one for now, and correct it under “Working time” {_SETTINGS}",
    r'add --column "current station=.*"': f"pick “current station” {_ROLE_LIST} that column",
    r"give --column machine=HEADER": f"pick “machine” {_ROLE_LIST} it, in step 2, “Check the sheet”",
    r"give --column time=NAME once": "pick “time” for one column only",
    r"list them with --models": f"pick “a model's ticks” {_ROLE_LIST} each",
    r"list all with --models": f"pick “time” {_ROLE_LIST} each",
    r"Leave one out with --row ignore=N": "To leave one out, click its row and pick “to be left out”",
    r"give --precedence FILE": "choose that file below",
    r"Or name the sheet to read with --sheet": f"Or {_PICK_SHEET}",
    r"are read only with --sheet": f"are read only if you {_PICK_SHEET}",
    r"give --encoding": _SAVE_AGAIN,
    r"Give the right --encoding": f"Please {_SAVE_AGAIN}",
    r"give --decimal comma": "write the times with a decimal point",
    r"(?: It is \S+: --decimal \w+\.)+": " Write it without a thousands mark, or with more or fewer decimals.",
    r"left out by --(?:column|row)": "left out by you",
    r"--(?:column|row|cell|models|sheet|precedence|encoding|decimal|dash|time-unit)\b": "your answer",
}


def for_the_page(message: str) -> str:
    for advice, words in _INSTEAD.items():
        message = re.sub(advice, words, message)
    return amounts.rounded(message)


def sentence(text: str) -> str:
    return text[:1].upper() + text[1:]
