"""Real jobs on a Slurm that the tests start and remove."""

import json
import shlex
import subprocess
import sys

import psutil
import pytest
from parallel import spies, watching
from parallel.pieces import wait_for
from parallel.slurm import CPUS, NODES, with_slurm

# Writes where each worker runs, and then stays until it is ended or the file `go` is there.
CENSUS = """
import json, os, pathlib
from parallel import pieces
from mmalb_deap.parallel import jobs, open_pool

count = jobs.slots(print)
with open_pool(pieces.setup, workers=count) as pool:
    found = list(pool.map(pieces.call, [(pieces.whereabouts, "meeting", count)] * count))
    pathlib.Path("scratch").write_text(json.dumps({"origin": os.getpid(), "workers": found}))
    os.rename("scratch", "census")
    pieces.wait_for(pathlib.Path("go").exists)
"""


@pytest.fixture(scope="module")
def slurm(cluster, tmp_path_factory):
    with with_slurm(cluster, tmp_path_factory.mktemp("slurm")) as on_first_node:
        yield on_first_node


@pytest.fixture
def submit(slurm, tmp_path):
    """Submits a job, which stays on after its command: by ending it, Slurm would hide what that left running."""
    (tmp_path / "meeting").mkdir()
    (tmp_path / "census.py").write_text(CENSUS)
    jobs = []

    def sbatch(flags, *command, **variables):
        script = f"{shlex.join(map(str, command))} >out 2>err; echo $? >scratch-status; mv scratch-status status"
        words = [*slurm, "sbatch", "--parsable", *flags.split(), "--wrap", f"{script}; exec sleep 300"]
        jobs.append(subprocess.check_output(words, cwd=tmp_path, env={**watching.ENVIRONMENT, **variables}))

    yield sbatch
    for job in jobs:
        subprocess.run([*slurm, "scancel", job.strip()], check=True)


def census(folder):
    wait_for(lambda: (folder / "census").exists() or (folder / "status").exists())
    assert (folder / "census").exists(), (folder / "err").read_text()
    found = json.loads((folder / "census").read_text())
    workers = [psutil.Process(pid) for pid, *_ in found["workers"]]
    places = sorted((node, int(cpus), step is not None) for _, node, cpus, step in found["workers"])
    return psutil.Process(found["origin"]), [*workers, *(each.parent() for each in workers)], places


def test_a_job_solves_on_all_its_cpus_with_no_ssh(cluster, submit, line_file, tmp_path):
    expected = spies.unbroken()
    submit("-N2 --exclusive", sys.executable, "-m", "mmalb_deap", "solve", line_file, *spies.FLAGS, "--json")
    wait_for((tmp_path / "status").exists, 300)
    said = (tmp_path / "err").read_text()
    assert (tmp_path / "status").read_text() == "0\n", said
    assert f"Workers: {CPUS} on {NODES[0]}, {CPUS} on {NODES[1]}." in said
    assert spies.answer((tmp_path / "out").read_text()) == expected
    wait_for(lambda: {each.name() for each in watching.alive(cluster.processes(1))} == {"slurmd"})


def test_an_agent_has_its_whole_node_and_ends_with_a_killed_origin(submit, tmp_path):
    habits = {"SLURM_LABELIO": "1", "SLURM_UNBUFFEREDIO": "1", "SRUN_CPUS_PER_TASK": "1"}
    submit(f"-N2 --ntasks-per-node={CPUS} -c1", sys.executable, "census.py", **habits)
    origin, family, places = census(tmp_path)
    # Only the other node needs a step, although neither is named as its host is.
    assert places == [(NODES[0], CPUS, False)] * CPUS + [(NODES[1], CPUS, True)] * CPUS
    family += origin.children(recursive=True)
    origin.kill()
    wait_for(lambda: not watching.alive(family))


def test_a_killed_srun_takes_its_workers_along(submit, tmp_path):
    """That is how a run ends an agent that is slow to leave."""
    submit("-N2 -n2", sys.executable, "census.py")
    origin, family, _ = census(tmp_path)
    far = [each for each in family if each.environ()["SLURMD_NODENAME"] == NODES[1]]
    (srun,) = (child for child in origin.children() if child.name() == "srun")
    srun.kill()
    assert len(far) == 2
    wait_for(lambda: not watching.alive(far))


def test_a_step_keeps_to_its_own_node_and_says_so(submit, tmp_path):
    (tmp_path / "go").touch()
    submit("-N2 --exclusive", "srun", "-N1", "-n1", f"--nodelist={NODES[1]}", sys.executable, "census.py")
    wait_for((tmp_path / "status").exists)
    assert "This srun step has one of the job's 2 nodes" in (tmp_path / "out").read_text()
    assert [node for _, node, *_ in json.loads((tmp_path / "census").read_text())["workers"]] == [NODES[1]] * CPUS
