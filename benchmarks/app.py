"""How soon the page's server answers a move by hand, and says where a held task may go.

    python benchmarks/app.py

Each time is that of a whole request over loopback. A move includes checking the plan, its figures and storing the
step, with a full history for undo. The plan comes with the line, so nothing is searched or compiled.
"""

import http.client
import json
import os
import random
import subprocess
import sys
import time
from collections.abc import Callable
from pathlib import Path
from statistics import median, quantiles
from tempfile import TemporaryDirectory
from typing import Any
from urllib.parse import urlsplit

import mmalb_deap as mm
from mmalb_deap.app.work import MOST_STEPS

CYCLE_TIME = 100
MOVES = 100
STATIONS_IN_SIGHT = 18


def line_with_stations(tasks: int, **settings: Any) -> mm.Problem:
    """A generated line whose tasks fill the stations in their order."""
    problem = mm.generate(tasks, 3, mix=(2, 3, 5), cycle_time=CYCLE_TIME)
    placed, number, loads = [], 1, [0] * len(problem.models)
    for task in (problem.tasks[index] for index in problem.ordered_vector(range(tasks))):
        loads = [load + time for load, time in zip(loads, task.times, strict=True)]
        if max(loads) > CYCLE_TIME:
            number, loads = number + 1, list(task.times)
        placed.append(task.replace(current_station=number))
    return problem.replace(tasks=placed, **settings)


def measure(ask: Callable[..., dict], problem: mm.Problem, path: Path) -> tuple[list[float], list[float]]:
    mm.write(problem, path)
    key = ask("upload/line?name=line.json", path.read_bytes())["line"]["key"]
    draw, moves, places = random.Random(1), [], []
    for task in draw.sample(problem.tasks, MOST_STEPS + MOVES):
        first = max(1, task.current_station - STATIONS_IN_SIGHT // 2)
        move = json.dumps({"task": task.id, "station": task.current_station + 1})
        if len(moves) >= MOST_STEPS:
            started = time.perf_counter()
            ask(f"places?task={task.id}&first={first}&last={first + STATIONS_IN_SIGHT - 1}")
            places.append(1000 * (time.perf_counter() - started))
        started = time.perf_counter()
        ask(f"do/move?line={key}", move)
        moves.append(1000 * (time.perf_counter() - started))
    return moves[MOST_STEPS:], places


def main() -> None:
    command = [sys.executable, "-m", "mmalb_deap", "app", "--no-browser"]
    with TemporaryDirectory() as home:
        environment = {**os.environ, "MMALB_APP_HOME": home}
        with subprocess.Popen(command, stdout=subprocess.PIPE, env=environment, text=True) as server:
            address = urlsplit(server.stdout.readline().strip())
            connection = http.client.HTTPConnection(address.netloc)

            def ask(path: str, body: bytes | str | None = None) -> dict:
                connection.request(
                    "POST" if body else "GET", f"/{address.query.removeprefix('token=')}/{path}", body
                )
                response = connection.getresponse()
                answer = json.load(response)
                assert response.status == 200, answer
                return answer

            print("| line | a move, median | 95th percentile | where it may go, median |\n|---|---|---|---|")
            try:
                for name, problem in {
                    "200 tasks": line_with_stations(200),
                    "200 tasks, moving": line_with_stations(200, window="120%"),
                    "1,000 tasks": line_with_stations(1000),
                }.items():
                    connection.close()  # the server drops one that has been idle
                    moves, places = measure(ask, problem, Path(home, "line.json"))
                    figures = (median(moves), quantiles(moves, n=20)[-1], median(places))
                    print(f"| {name} | {' | '.join(f'{figure:.0f} ms' for figure in figures)} |", flush=True)
            finally:
                server.terminate()


if __name__ == "__main__":
    main()
