"""The origin's end of one agent: a child process here, or ssh to another host."""

import os
import pickle
import shlex
import subprocess
import sys
import threading
from collections import deque
from contextlib import suppress
from queue import SimpleQueue
from typing import Any

from ..errors import InputError, WorkerError
from . import news
from .agent import Orders
from .hosts import Host

_SSH_OPTIONS = ("BatchMode=yes", "ConnectTimeout=10", "ServerAliveInterval=5", "ServerAliveCountMax=4")
_AGENT = f"from {__package__}.agent import main; main(remote={{}})"


class Link:
    """Puts `(link, news)` into `inbox` for all that the agent tells, and news of the kind "gone" at its end."""

    def __init__(self, host: Host, inbox: SimpleQueue[tuple["Link", dict[str, Any]]]) -> None:
        self.host = host
        self.hello: dict[str, Any] = {}
        self.fit = False
        self.gone = False
        self.workers: set[str] = set()
        self._inbox = inbox
        self._said: deque[str] = deque(maxlen=5)
        self._orders: SimpleQueue[bytes] = SimpleQueue()
        search_path = os.pathsep.join(os.path.abspath(folder) for folder in sys.path)  # noqa: PTH100
        command = [sys.executable, "-P", "-c", _AGENT.format(False)] if host.local else _over_ssh(host)
        try:
            self._process = subprocess.Popen(
                command,
                stdin=subprocess.PIPE,
                stdout=subprocess.PIPE,
                stderr=subprocess.STDOUT,
                env={**os.environ, "PYTHONPATH": search_path} if host.local else None,
                # Ctrl-C is for the origin alone, which still has outcomes to collect.
                start_new_session=True,
                creationflags=getattr(subprocess, "CREATE_NEW_PROCESS_GROUP", 0),
            )
        except OSError as error:
            raise WorkerError(f"host {host.name}: cannot run {command[0]}: {error.strerror}") from None
        self._threads = [threading.Thread(target=job, daemon=True) for job in (self._read, self._write)]
        for thread in self._threads:
            thread.start()

    def order(self, orders: Orders) -> None:
        self._orders.put(pickle.dumps(tuple(orders)))

    def dismiss(self) -> None:
        self._orders.put(b"")

    def wait(self, seconds: float) -> None:
        """Give a dismissed agent this long to go. Its workers and the far end of ssh follow it if it is killed."""
        with suppress(subprocess.TimeoutExpired):
            self._process.wait(max(0.0, seconds) if self.fit else 0)
        self._process.kill()
        self._process.wait()
        for thread in self._threads:
            thread.join(0.1)

    @property
    def last_words(self) -> str:
        """What ssh or the agent printed before it was fit to start workers."""
        return " ".join(self._said)

    def _read(self) -> None:
        assert self._process.stdout
        relay = False
        with self._process.stdout as lines:
            for line in lines:
                text, told = news.heard(line)
                if relay and text:
                    print(text, end="", file=sys.stderr)  # what users' operators print
                elif text.strip():
                    self._said.append(text.strip())
                if told:
                    if told["kind"] == "fit":
                        relay = True
                        self._said.clear()
                    self._inbox.put((self, told))
        self._inbox.put((self, {"kind": "gone"}))

    def _write(self) -> None:
        """In a thread, since a large problem fills the pipe long before the agent reads it."""
        assert self._process.stdin
        with suppress(OSError), self._process.stdin as pipe:
            while content := self._orders.get():
                pipe.write(content)
                pipe.flush()
            # Closing is not enough if the program has forked since, as its children hold the pipe too.
            pipe.write(b"\0")


def _over_ssh(host: Host) -> list[str]:
    try:
        ssh = shlex.split(os.environ.get("MMALB_SSH", "")) or ["ssh"]
    except ValueError as error:
        raise InputError(f"MMALB_SSH is no command: {error}") from None
    remote = [host.python or sys.executable, "-P", "-c", _AGENT.format(True)]
    if "PYTHONPATH" in os.environ:
        remote = ["env", f"PYTHONPATH={os.environ['PYTHONPATH']}", *remote]
    options = [word for option in _SSH_OPTIONS for word in ("-o", option)]
    return [*ssh, "-T", "-x", *options, host.name, f"exec {shlex.join(remote)}"]
