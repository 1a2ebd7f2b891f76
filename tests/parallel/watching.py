"""Looking at real processes and their sockets."""

import os
from contextlib import suppress
from pathlib import Path

import psutil
from parallel.pieces import wait_for

# For a command that has to import the modules of this folder.
ENVIRONMENT = {**os.environ, "PYTHONPATH": str(Path(__file__).parent.parent)}


def alive(processes):
    found = []
    for process in processes:
        with suppress(psutil.NoSuchProcess):
            if process.is_running() and process.status() != psutil.STATUS_ZOMBIE:
                found.append(process)
    return found


def agents(pid=None):
    return [each for each in alive(psutil.Process(pid).children()) if "parallel.agent" in " ".join(each.cmdline())]


def workers(pid=None):
    return [worker for agent in agents(pid) for worker in alive(agent.children())]


def kill(*processes):
    for process in processes:
        process.kill()
    wait_for(lambda: not alive(processes))


def listening(processes):
    sockets = [each for process in processes for each in process.net_connections("inet")]
    return {each.laddr.ip.removeprefix("::ffff:") for each in sockets if each.status == psutil.CONN_LISTEN}
