"""A plan as a table in a notebook."""

from ..line.plan import Plan
from ..search.result import Result
from .outcome import Outcome
from .page import render

_MOST_ROWS = 100


def plan_html(plan: Plan | Result) -> str:
    return render("notebook.html.j2", Outcome(plan), most_rows=_MOST_ROWS)
