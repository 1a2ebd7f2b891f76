"""The default search, with something going wrong in the middle of it."""

import json
import os
import signal
import subprocess
import sys
from contextlib import contextmanager
from itertools import count

import psutil
import pytest
from parallel import spies, watching
from parallel.pieces import wait_for

import mmalb_deap as mm
from mmalb_deap.search import memetic


@contextmanager
def endless_search(folder, *flags):
    """Yields the command once both workers are at work, and sees to it that it leaves no process behind."""
    flags = (*spies.SEARCH, "--generations", 10**6, *spies.watching_flags(folder, workers=2), *flags)
    command = [sys.executable, "-m", "mmalb_deap", "solve", "line.json", "--workers", "2", *map(str, flags)]
    pipes = {"stdout": subprocess.PIPE, "stderr": subprocess.PIPE, "text": True}
    with subprocess.Popen(command, cwd=folder, env=watching.ENVIRONMENT, start_new_session=True, **pipes) as origin:
        try:
            wait_for(lambda: len(list(folder.glob("worker-*"))) == 2)
            family = psutil.Process(origin.pid).children(recursive=True)
            assert watching.listening([psutil.Process(origin.pid), *family]) == {"127.0.0.1"}
            yield origin
        finally:
            origin.kill()
    assert len(family) == 3
    wait_for(lambda: not watching.alive(family))


def saved_generation(path):
    return json.loads(path.read_text())["search"]["generation"]


def test_a_busy_worker_is_killed(tmp_path):
    notes = []
    result = spies.solve(workers=2, overrides=spies.watched(tmp_path, trap="kill"), on_note=notes.append)
    assert spies.answer(result) == spies.unbroken()
    assert sum("ended with SIGKILL" in note for note in notes) == 1


def test_idle_workers_are_killed_until_none_is_left(tmp_path):
    notes, killed_after = [], []

    def between_generations(progress):
        # Generation 1 is first reported when it is complete, and so is 2.
        if progress.generation in (1, 2) and progress.generation not in killed_after:
            killed_after.append(progress.generation)
            watching.kill(watching.workers()[0])

    overrides = spies.watched(tmp_path, workers=2)
    result = spies.solve(workers=2, overrides=overrides, on_progress=between_generations, on_note=notes.append)
    assert spies.answer(result) == spies.unbroken()
    assert notes[-1] == "No worker is left, so this process goes on alone."


@pytest.mark.parametrize(
    ("trap", "status", "shown"),
    [
        ("raise", 1, ["worker localhost/", "in _spring", "ZeroDivisionError: sprung in a worker"]),
        ("missing_file", 1, ["worker localhost/", "in _spring", "error: [Errno 2]"]),
        ("exit", 7, []),
    ],
)
def test_a_workers_exception_reaches_the_user(mmalb, line_file, tmp_path, trap, status, shown):
    flags = spies.watching_flags(tmp_path, trap=trap)
    done = mmalb("solve", line_file, "--workers", 2, *spies.FLAGS, *flags, env=watching.ENVIRONMENT)
    assert done.returncode == status
    assert [text for text in shown if text not in done.stderr] == []


@pytest.mark.parametrize(("send", "number"), [(os.killpg, signal.SIGINT), (os.kill, signal.SIGTERM)])
def test_a_signal_writes_the_best_line_and_leaves_nothing_running(line_file, tmp_path, send, number):
    with endless_search(tmp_path, "--json", "--out", "result", "--checkpoint", "run.json") as origin:
        wait_for(lambda: saved_generation(tmp_path / "run.json") >= 0)
        family = psutil.Process(origin.pid).children(recursive=True)
        send(origin.pid, number)
        printed, said = origin.communicate(timeout=120)
        assert not watching.alive(family)
    assert origin.returncode == 130
    assert "Traceback" not in said
    written = json.loads((tmp_path / "result" / "plan.json").read_text())
    assert (written["stopped"], written["stations"]) == ("interrupted", json.loads(printed)["stations"])
    assert not mm.Plan(spies.line(), written["stations"], written["sequence"]).violations


def test_after_kill_9_a_resumed_search_ends_as_an_unbroken_one(mmalb, line_file, tmp_path):
    with endless_search(tmp_path, "--checkpoint", "run.json") as origin:
        wait_for(lambda: saved_generation(tmp_path / "run.json") >= 1)
        origin.kill()
    last = saved_generation(tmp_path / "run.json") + 1
    done = mmalb(
        "solve", line_file, "--resume", "run.json", "--generations", last, "--json", env=watching.ENVIRONMENT
    )
    assert spies.answer(done.stdout) == spies.unbroken(last)


@pytest.mark.parametrize("generation", [-1, 1])
def test_a_search_that_is_cut_short_inside_a_generation_resumes_before_it(tmp_path, monkeypatch, generation):
    path, real, calls = tmp_path / "run.json", memetic.worked, count()

    def interrupting(toolbox, piece):
        if (generation < 0 or generation in reported) and next(calls) == 1:
            signal.raise_signal(signal.SIGINT)
        return real(toolbox, piece)

    reported = set()
    with monkeypatch.context() as patch, pytest.raises(mm.Interrupted) as caught:
        patch.setattr(memetic, "worked", interrupting)
        spies.solve(checkpoint=path, on_progress=lambda progress: reported.add(progress.generation))
    assert saved_generation(path) == generation
    out_of_time = mm.solve(spies.line(), resume=path, time_limit=1e-9)
    assert out_of_time.plan.stations == caught.value.result.plan.stations
    assert spies.answer(mm.solve(spies.line(), resume=path)) == spies.unbroken()
