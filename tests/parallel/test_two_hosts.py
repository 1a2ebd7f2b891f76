"""A search across two hosts, over real ssh."""

import csv
import subprocess
import sys

import psutil
import pytest
from parallel import spies, watching
from parallel.cluster import ADDRESSES, with_sshd
from parallel.pieces import wait_for

import mmalb_deap as mm

FIRST, SECOND = ADDRESSES
# With a user's name, the first host too is reached through its sshd.
BOTH = f"# two hosts\nroot@{FIRST} 1\n{SECOND} 1\n"
WITNESS = """
import os, pathlib
from parallel.pieces import wait_for

def mutate(genes):
    if host := os.environ.get("TEST_HOST"):
        pathlib.Path(f"host-{host}").touch()
        wait_for(lambda: len(list(pathlib.Path().glob("host-*"))) == 2)
    return (genes[::-1],)
"""


@pytest.fixture(scope="module")
def ssh(cluster, tmp_path_factory):
    with with_sshd(cluster, tmp_path_factory.mktemp("ssh")) as command:
        yield command


@pytest.fixture
def start(cluster, ssh, line_file, tmp_path):
    """Starts `mmalb solve`, or another command, on the first host."""
    started = []

    def on_first_host(*flags, hosts=None, verb=("solve", line_file), **variables):
        if hosts:
            (tmp_path / "hosts").write_text(hosts)
            flags = (*flags, "--hostfile", "hosts")
        command = [*cluster.entries[0], sys.executable, "-m", "mmalb_deap", *verb, "--json", *flags]
        environment = {**watching.ENVIRONMENT, "MMALB_SSH": ssh, **variables}
        pipes = {"stdout": subprocess.PIPE, "stderr": subprocess.PIPE, "text": True}
        started.append(subprocess.Popen(list(map(str, command)), cwd=tmp_path, env=environment, **pipes))
        return started[-1]

    yield on_first_host
    for origin in started:
        with origin:
            origin.kill()


def workers_in(folder):
    return [int(path.name.removeprefix("worker-")) for path in folder.glob("worker-*")]


def test_both_hosts_work_and_the_plan_is_the_same(start, tmp_path):
    expected = spies.unbroken()
    origin = start(*spies.FLAGS, *spies.watching_flags(tmp_path, hosts=2), hosts=BOTH)
    printed, said = origin.communicate(timeout=300)
    assert origin.returncode == 0, said
    assert spies.answer(printed) == expected
    assert sorted(path.name for path in tmp_path.glob("host-*")) == [f"host-{FIRST}", f"host-{SECOND}"]
    wait_for(lambda: not any(map(psutil.pid_exists, workers_in(tmp_path))))


def test_a_job_needs_no_hostfile_and_survives_the_loss_of_a_host(start, tmp_path):
    (tmp_path / "nodes").write_text(f"{FIRST}\n{SECOND}\n")
    flags = spies.watching_flags(tmp_path, hosts=2, trap="kill_host")
    printed, said = start(*spies.FLAGS, *flags, PBS_NODEFILE="nodes").communicate(timeout=300)
    assert f"Lost the workers of host {SECOND}" in said
    assert spies.answer(printed) == spies.unbroken()


def test_a_killed_origin_leaves_nothing_on_either_host(cluster, start, tmp_path):
    origin = start("--generations", 10**6, *spies.watching_flags(tmp_path, hosts=2), hosts=BOTH)
    wait_for(lambda: len(workers_in(tmp_path)) == 2)
    workers = [psutil.Process(pid) for pid in workers_in(tmp_path)]
    family = [*workers, *(worker.parent() for worker in workers), *psutil.Process(origin.pid).children()]
    assert cluster.listening(0) == {FIRST}
    assert cluster.listening(1) == set()
    origin.kill()
    wait_for(lambda: not watching.alive(family))


def test_an_unknown_host_key_is_not_accepted(start, ssh):
    origin = start(hosts=f"{SECOND} 1", MMALB_SSH=f"{ssh} -o HostKeyAlias=stranger")
    _, said = origin.communicate(timeout=300)
    assert origin.returncode == 1
    assert f"host {SECOND} cannot be used" in said
    assert "Host key verification failed" in said


def test_an_experiment_on_both_hosts_gives_the_same_runs(start, tmp_path):
    (tmp_path / "study").mkdir()
    (tmp_path / "study" / "beside_the_design.py").write_text(WITNESS)
    own = '{config = "algs1", label = "own", overrides = {task_mutation = "beside_the_design:mutate"}}'
    (tmp_path / "study" / "design.toml").write_text(f'sizes = 8\ngenerations = 2\nalgorithms = [{own}, "algs4"]')
    origin = start("--no-plots", verb=("experiment", "study/design.toml"), hosts=BOTH)
    _, said = origin.communicate(timeout=300)
    assert origin.returncode == 0, said
    assert sorted(path.name for path in tmp_path.glob("host-*")) == [f"host-{FIRST}", f"host-{SECOND}"]
    with (tmp_path / "results" / "design.csv").open() as file:
        spread = [(row["run"], float(row["F"])) for row in csv.DictReader(file)]
    assert spread == [(row["run"], row["F"]) for row in mm.experiment(tmp_path / "study" / "design.toml")]
