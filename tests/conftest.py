import shutil
import subprocess
import sys
from dataclasses import replace

import pytest
from hypothesis import HealthCheck, settings

import mmalb_deap as mm
from mmalb_deap.process import start_lean

start_lean()

settings.register_profile(
    "seeded", derandomize=True, deadline=None, database=None, suppress_health_check=list(HealthCheck)
)
settings.load_profile("seeded")

OFFLINE = [
    "--disable-gpu",
    "--disable-quic",
    "--no-first-run",
    "--disable-background-networking",
    "--disable-component-update",
    "--disable-sync",
]


@pytest.fixture(scope="session")
def paper():
    """The paper's worked example."""
    first = [8, 11, 5, 12, 0, 5, 10, 0, 0, 12]
    second = [10, 0, 12, 5, 8, 0, 9, 7, 11, 14]
    predecessors = [[], [1], [1], [1], [4], [2, 3], [3, 4, 5], [5], [8], [6, 7, 9]]
    tasks = [mm.Task(n + 1, [first[n], second[n]], predecessors[n]) for n in range(10)]
    return mm.Problem(tasks, ["A", "B"], cycle_time=20, demand={"A": 4, "B": 5})


@pytest.fixture
def without_patience(monkeypatch):
    """The search ends once its stations or its cycle time are proved, and does not go on for a better F."""
    from mmalb_deap.search import memetic

    monkeypatch.setattr(memetic, "PARAMETERS", replace(memetic.PARAMETERS, least_patience=0, patience=0))


@pytest.fixture(scope="module")
def browser():
    path = next(filter(None, map(shutil.which, ["chromium", "chromium-browser", "google-chrome"])), None)
    if path is None:
        pytest.skip("no Chromium or Chrome on PATH")
    with pytest.importorskip("playwright.sync_api").sync_playwright() as playwright:
        browser = playwright.chromium.launch(executable_path=path, args=OFFLINE)
        yield browser
        browser.close()


@pytest.fixture
def mmalb(tmp_path):
    """Runs the real command in the test's own folder."""

    def run(*arguments, **options):
        command = [sys.executable, "-m", "mmalb_deap", *map(str, arguments)]
        return subprocess.run(command, capture_output=True, text=True, cwd=tmp_path, timeout=300, **options)

    return run
