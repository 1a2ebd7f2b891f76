import json
import os
import shutil
import subprocess
import sys
from pathlib import Path

import pytest

import mmalb_deap as mm
from mmalb_deap.files import shipped

PAPER = shipped("examples") / "paper.csv"


def test_json_is_all_that_standard_output_holds(mmalb):
    done = mmalb("solve", PAPER, "--seed", 1, "--json")
    said = json.loads(done.stdout)
    wanted = {"format": 1, "cycle_time": 20, "eta_avg": 77.375, "makespan": 196, "lower_bound": 5, "optimal": True}
    assert wanted.items() <= said.items() and said["efficiency"] == {"A": 78.75, "B": 76.0}
    assert said["fitness"] == pytest.approx(said["eta_avg"] - said["epms"])
    assert {"stations", "sequence", "seed", "evaluations", "seconds"} <= said.keys()
    assert "generation 0" in done.stderr


def test_an_unseeded_run_prints_the_seed_that_repeats_it(mmalb):
    first = mmalb("solve", PAPER, "--config", "algs3", "--set", "population=4", "--generations", 1).stdout
    seed = first.split("seed ")[1].split(",")[0]
    again = mmalb("solve", PAPER, "--config", "algs3", "--set", "population=4", "--generations", 1, "--seed", seed)
    assert again.stdout.split("Search")[0] == first.split("Search")[0]


def test_given_stations(mmalb):
    said = json.loads(mmalb("solve", PAPER, "--stations", 3, "--json").stdout)
    assert (len(said["stations"]), said["cycle_time"], said["lower_bound"], said["optimal"]) == (3, 27, 27, True)


@pytest.mark.parametrize(
    ("flags", "message"),
    [
        (["--config", "algs"], "Did you mean"),
        (["--set", "population"], "KEY=VALUE"),
        (["--time-limit", "nan"], "time_limit"),
        (["--seed", "-1"], "the seed"),
        (["--config", "algs1", "--set", "model_crossover=deap.tools:cxOrdered"], "deap.tools:cxOrdered"),
    ],
)
def test_bad_usage_exits_2_without_a_traceback(mmalb, flags, message):
    done = mmalb("solve", PAPER, *flags)
    assert (done.returncode, done.stdout) == (2, "") and message in done.stderr and "Traceback" not in done.stderr


def test_no_plan_exits_1(mmalb, tmp_path):
    (tmp_path / "line.csv").write_text("task,predecessors,time,allowed stations\na,,6,1-2\nb,,6,1-2\nc,,6,1-2\n")
    done = mmalb("solve", "line.csv", "--cycle-time", 10, "--json")
    assert (done.returncode, done.stdout) == (1, "") and "no plan keeps all the rules" in done.stderr


def test_help_loads_nothing_heavy():
    command = [sys.executable, "-X", "importtime", "-m", "mmalb_deap", "--help"]
    imports = subprocess.run(command, capture_output=True, text=True, check=True).stderr
    loaded = {line.split("|")[-1].strip().split(".")[0] for line in imports.splitlines()}
    assert "typer" in loaded and not loaded & {"numpy", "numba", "deap", "pydantic", "matplotlib"}


@pytest.mark.parametrize("home_is_writable", [True, False])
def test_an_install_that_cannot_be_written_still_runs(mmalb, tmp_path, home_is_writable):
    package = tmp_path / "site" / "mmalb_deap"
    shutil.copytree(Path(mm.__file__).parent, package, ignore=shutil.ignore_patterns("__pycache__"))
    shutil.copytree(shipped("configs"), package / "configs", dirs_exist_ok=True)
    # A file in a folder's place stops root too, which permissions would not.
    (package / "kernels" / "__pycache__").touch()
    (tmp_path / "home").mkdir() if home_is_writable else (tmp_path / "home").touch()
    environment = {key: value for key, value in os.environ.items() if "CACHE" not in key}
    environment.update(PYTHONPATH=str(package.parent), HOME=str(tmp_path / "home"))
    first = mmalb("solve", PAPER, "--config", "algs4", env=environment)
    assert first.returncode == 0 and "Compiling" in first.stderr
    if home_is_writable:
        assert "Compiling" not in mmalb("solve", PAPER, "--config", "algs1", env=environment).stderr
