"""Lines, plans and results for the tests of the reports, built without a search."""

import json
import math
import random

import mmalb_deap as mm
from mmalb_deap.report.outcome import Outcome
from mmalb_deap.report.spreadsheets import write_csv, write_workbook
from mmalb_deap.report.summary import as_json
from mmalb_deap.report.tables import tables_of
from mmalb_deap.search.result import Progress

BEST = [[1, 2], [3, 4], [5, 6, 7], [8, 9], [10]]
BEST_SEQUENCE = "BBBBBAAAA"

HOSTILE = [
    "<script>window.hacked=1</script>",
    "=1+1",
    "$x^{$",
    "[bold]a[/bold]",
    "\x1b[31mred",
    "_under",
    "@SUM(A1)",
    '"><img src=x onerror="window.hacked=1">',
    "<r>a & b</r>",
    "組立 ライン",
    "</svg></style>{{ 7*7 }}",
    "-2+3",
    "W" * 150,
]


def first_fit(problem):
    """A valid plan for a line without zoning."""
    capacity = problem.timing.capacity(problem.cycle_time)
    stations = [[]]
    for block in problem.blocks:
        if problem.timing.needed([*stations[-1], *block.tasks]).max() > capacity:
            stations.append([])
        stations[-1] += block.tasks
    return mm.Plan(problem, [[problem.tasks[task].id for task in station] for station in stations])


def result_of(plan, lower_bound=None, steps=4):
    problem = plan.problem
    if lower_bound is None:
        lower_bound = math.ceil(max(problem.total_time) / plan.exact_cycle_time)
    history = [
        Progress(
            generation=steps - left,
            evaluations=500 * (steps - left),
            seconds=0.2 * (steps - left),
            stations=plan.station_count + left // 2,
            cycle_time=plan.cycle_time,
            eta_avg=plan.eta_avg - left,
            makespan=plan.makespan * (1 + left / 50),
            fitness=plan.fitness - 2 * left,
            lower_bound=lower_bound,
        )
        for left in reversed(range(steps))
    ]
    return mm.Result(
        plan=plan,
        lower_bound=lower_bound,
        reference_makespan=problem.reference_makespan,
        least_makespan=plan.makespan,
        seed=7,
        generations=steps,
        evaluations=500 * steps,
        seconds=0.2 * steps,
        stopped="generations",
        config={},
        history=tuple(history),
    )


def store(subject, path):
    """One of the plan's files, without the wait for the report."""
    if path.suffix == ".json":
        path.write_text(json.dumps(as_json(subject)))
    else:
        (write_csv if path.suffix == ".csv" else write_workbook)(tables_of(Outcome(subject)), path)
    return path


def random_line(tasks, models=3, cycle_time=100, **settings):
    draw = random.Random(tasks)
    made = [
        mm.Task(
            n + 1,
            [draw.randint(5, 40) if m == n % models or draw.random() < 0.85 else 0 for m in range(models)],
            draw.sample(range(max(1, n - 25), n + 1), min(n, draw.randint(1, 2))),
            std_dev=2 if "service_level" in settings else (),
        )
        for n in range(tasks)
    ]
    return mm.Problem(made, cycle_time=cycle_time, demand=[1 + m % 4 for m in range(models)], **settings)


def with_tasks(problem, settings=None, **columns):
    """The line with more columns, each a list with a value for every task."""
    tasks = [
        task.replace(**{key: values[n] for key, values in columns.items()}) for n, task in enumerate(problem.tasks)
    ]
    return problem.replace(tasks=tasks, **(settings or {}))


def rebalanced(paper):
    """The paper's best plan, for a line of six stations whose first is overloaded today."""
    today = [1, 1, 1, 2, 3, 3, 4, 5, 5, 6]
    problem = with_tasks(paper, {"service_level": 0.95}, current_station=today, std_dev=[0.3] * 10)
    return mm.Plan(problem, BEST, BEST_SEQUENCE)


def hostile_plan():
    tasks = [
        mm.Task(
            text, [3, 4, 5, 2], HOSTILE[n - 1 : n] if n else (), name=text, apart=text, current_station=1 + n // 2
        )
        for n, text in enumerate(HOSTILE)
    ]
    models = [HOSTILE[0], "=1+1", "$x^{$", "_under"]
    return first_fit(mm.Problem(tasks, models, cycle_time=15, name=HOSTILE[7]))
