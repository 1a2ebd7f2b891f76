"""The process on each host that starts its workers, reports their deaths, and ends them with the origin."""

import multiprocessing
import os
import pickle
import socket
import sys
import tempfile
import threading
from contextlib import suppress
from multiprocessing.connection import wait
from multiprocessing.process import BaseProcess
from typing import Any, BinaryIO, NamedTuple, NoReturn

from .. import __version__
from ..process import start_lean
from . import news
from .launching import origin_address

_SECONDS_TO_CONNECT = 10
# A fork shares the imports, which are most of a worker's start. This process is young enough for one to be safe.
_PROCESSES = (
    multiprocessing.get_context("fork") if sys.platform == "linux" else multiprocessing.get_context("spawn")
)


class Orders(NamedTuple):
    prefix: str  # of the workers' names
    workers: int
    address: tuple[str, int, int, str]
    folder: str
    search_path: list[str]
    setup: bytes


def main(remote: bool) -> NoReturn:
    os.dup2(1, 2)
    from_origin = _private_input()
    start_lean()
    from .keys import new_pair

    own = new_pair()
    cores = len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1
    news.tell(
        "hello",
        edition=news.edition() if remote else {"mmalb-deap": __version__},
        cores=cores,
        origin=origin_address(),
        key=own.public,
    )
    try:
        orders = Orders(*pickle.load(from_origin))
    except (EOFError, pickle.UnpicklingError):
        os._exit(0)
    workers: list[BaseProcess] = []
    hiring = threading.Lock()
    threading.Thread(target=_end_with_origin, args=(from_origin, workers, hiring), daemon=True).start()
    if remote:
        _reach(*orders.address[:2])
    with suppress(OSError):
        os.chdir(orders.folder)
    sys.path += [folder for folder in orders.search_path if folder not in sys.path]
    from . import compile_turns, worker

    compile_turns.prepare()
    with suppress(Exception):  # a worker meets the same fault, and has a way to report it
        pickle.loads(orders.setup)
    news.tell("fit")
    with tempfile.TemporaryFile() as turns:
        for number in range(orders.workers or cores):
            name = f"{orders.prefix}{number + 1}"
            arguments = (name, orders.address, own, orders.setup, turns.fileno())
            with hiring:
                workers.append(_PROCESSES.Process(target=worker.main, args=arguments, name=name))
                workers[-1].start()
        _report_deaths(workers)
    os._exit(0)


def _private_input() -> BinaryIO:
    """Move the origin's pipe away from standard input, which is left empty.

    On Windows a pending read blocks all other use of a pipe. Loading NumPy's libraries looks at standard input,
    and so does each new Python, so both would hang (numpy issue 24290).
    """
    private = os.fdopen(os.dup(0), "rb")
    with open(os.devnull, "rb") as nothing:  # noqa: PTH123
        os.dup2(nothing.fileno(), 0)
    return private


def _reach(host: str, port: int) -> None:
    """ZeroMQ would try for ever, in silence."""
    try:
        socket.create_connection((host, port), _SECONDS_TO_CONNECT).close()
    except OSError as error:
        print(f"it cannot connect back to {host}, port {port}: {error}", flush=True)
        os._exit(1)


def _report_deaths(workers: list[BaseProcess]) -> None:
    alive: dict[Any, BaseProcess] = {process.sentinel: process for process in workers}
    while alive:
        for sentinel in wait(list(alive)):
            process = alive.pop(sentinel)
            process.join()
            with suppress(BrokenPipeError):
                news.tell("died", worker=process.name, status=process.exitcode)


def _end_with_origin(from_origin: BinaryIO, workers: list[BaseProcess], hiring: threading.Lock) -> None:
    """The input ends when the origin closes the pool, is killed, or loses its connection."""
    from_origin.read(1)
    with hiring:
        for process in workers:
            process.kill()
        for process in workers:
            process.join()
        os._exit(0)
