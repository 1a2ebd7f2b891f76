import os

import pytest
from parallel import spies, watching
from parallel.cluster import two_hosts

import mmalb_deap as mm


@pytest.fixture(autouse=True)
def outside_any_job(monkeypatch):
    """The tests may themselves run in a cluster job, whose hosts they must not use."""
    for name in [
        name for name in os.environ if name.startswith(("SLURM_", "PBS_", "PE_", "SLURMD_", "NCPUS", "MMALB_SSH"))
    ]:
        monkeypatch.delenv(name)
        monkeypatch.delitem(watching.ENVIRONMENT, name, raising=False)


@pytest.fixture(scope="module")
def cluster():
    with two_hosts() as hosts:
        yield hosts


@pytest.fixture
def line_file(tmp_path):
    mm.write(spies.line(), tmp_path / "line.json")
    return tmp_path / "line.json"
