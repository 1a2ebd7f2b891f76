"""Workers that meet a kernel which is not compiled yet."""

import importlib

from parallel import pieces

from mmalb_deap.kernels.compiling import Compilation
from mmalb_deap.parallel import open_pool
from mmalb_deap.search.stopping import Clock

KERNEL = """
import numba
from parallel.pieces import meet

@numba.njit(cache=True)
def double(number):
    return 2 * number

def work(context, folder):
    meet(folder, 3)
    return double(21), len(double.stats.cache_misses)
"""


def test_one_worker_compiles_and_the_others_load(tmp_path, monkeypatch):
    (tmp_path / "cold_kernel.py").write_text(KERNEL)
    (tmp_path / "meeting").mkdir()
    monkeypatch.syspath_prepend(tmp_path)
    monkeypatch.setenv("NUMBA_CACHE_DIR", str(tmp_path / "cache"))
    waits = []
    with open_pool(pieces.setup, workers=3, on_wait=waits.append) as pool:
        outcomes = list(pool.map(importlib.import_module("cold_kernel").work, [tmp_path / "meeting"] * 3))
    assert sorted(outcomes) == [(42, 0), (42, 0), (42, 1)]
    assert "compiler" in waits
    assert waits[-1] == ""


def test_a_pause_does_not_count_against_the_limit(monkeypatch):
    now = 100.0
    monkeypatch.setattr("mmalb_deap.search.stopping.time", type("time", (), {"monotonic": lambda: now}))
    clock = Clock(10, Compilation(), 97.0)
    for now in (100.0, 120.0, 130.0):  # noqa: B007
        clock.pause(True)
        assert clock.remaining == 7
    clock.pause(False)
    now = 132.0
    assert clock.remaining == 5
