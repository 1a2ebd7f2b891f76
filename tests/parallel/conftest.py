import os

import pytest
from parallel import watching


@pytest.fixture(autouse=True)
def outside_any_job(monkeypatch):
    """The tests may themselves run in a cluster job, whose hosts they must not use."""
    for name in [name for name in os.environ if name.startswith(("SLURM_", "PBS_", "PE_", "MMALB_SSH"))]:
        monkeypatch.delenv(name)
        monkeypatch.delitem(watching.ENVIRONMENT, name, raising=False)
