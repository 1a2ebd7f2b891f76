"""Serving the page on this machine, until Ctrl-C."""

import gc
import os
import secrets
import signal
import socket
from collections.abc import Callable
from contextlib import suppress
from pathlib import Path

import uvicorn

from ..errors import InputError
from ..formats.sources.decoding import read_bytes
from ..formats.sources.sheets import naming
from .guard import Guard
from .routes import Routes
from .session import Session
from .store import Store, default_home

_LOOPBACK = "127.0.0.1"
_SECONDS_FOR_OPEN_REQUESTS = 2


def serve(file: Path | None, port: int, on_ready: Callable[[str], None]) -> None:
    """Open `file`, or else the latest work. Port 0 is any free one. `on_ready` is given the page's address."""
    try:
        listener = socket.create_server((_LOOPBACK, port))
    except OSError as error:
        cause = os.strerror(error.errno or 0)
        raise InputError(f"cannot listen on port {port}: {cause}. Leave out --port to take a free one.") from None
    # Else a small answer waits for the browser to acknowledge its head, which takes 40 ms.
    listener.setsockopt(socket.IPPROTO_TCP, socket.TCP_NODELAY, 1)
    # Else a move now and then waits for the garbage collector to go through all that was imported.
    gc.freeze()
    with listener:
        session = _session(file)
        token, port = secrets.token_hex(16), listener.getsockname()[1]
        config = uvicorn.Config(
            Guard(Routes(session, token).application(), token, port),
            log_level="error",
            lifespan="off",
            ws="none",
            proxy_headers=False,
            server_header=False,
            timeout_graceful_shutdown=_SECONDS_FOR_OPEN_REQUESTS,
        )
        # Uvicorn raises the signal again when it has stopped, and SIGTERM would then skip the end of a search.
        signal.signal(signal.SIGTERM, signal.default_int_handler)
        try:
            with suppress(KeyboardInterrupt):
                on_ready(f"http://{_LOOPBACK}:{port}/?token={token}")
                uvicorn.Server(config).run([listener])
        finally:
            session.close()


def _session(file: Path | None) -> Session:
    try:
        session = Session(Store(default_home()))
    except OSError as error:
        advice = "Set MMALB_APP_HOME to another folder."
        raise InputError(f"cannot keep work in {default_home()}: {error.strerror}. {advice}") from None
    if file is None:
        session.resume_latest()
    else:
        with naming(file):
            session.open(file.name, read_bytes(file))
    return session
