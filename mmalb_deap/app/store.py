"""Where work outlives the server: a folder for each file that was opened."""

import hashlib
import json
import os
import re
import secrets
import shutil
import sys
from contextlib import suppress
from pathlib import Path
from typing import Any

from ..errors import InputError
from ..files import atomic, write_text
from ..text import printable
from .work import FORMAT, Step, Upload, Work

_WORK = "work.json"
_LONGEST_NAME = 120
_MOST_RECENT = 12


def default_home() -> Path:
    if chosen := os.environ.get("MMALB_APP_HOME"):
        return Path(chosen)
    if sys.platform == "win32":
        return Path(os.environ.get("LOCALAPPDATA") or Path.home(), "mmalb-deap")
    return Path(os.environ.get("XDG_STATE_HOME") or Path.home() / ".local/state", "mmalb-deap")


def upload_of(name: str, content: bytes) -> Upload:
    name = printable(re.split(r"[/\\]", name)[-1])[-_LONGEST_NAME:] or "line"
    suffix = re.search(r"\.[a-z0-9]{1,5}$", name.lower())
    digest = hashlib.sha256(name.encode() + b"\0" + content).hexdigest()[:16]
    return Upload(name=name, digest=digest, suffix=suffix[0] if suffix else "")


def resumed(work: Work) -> str:
    return f"Resumed: this is where you left off with {work.file.name}. For another file, go to “Open”."


class Store:
    def __init__(self, home: Path) -> None:
        self.home = home
        home.mkdir(mode=0o700, parents=True, exist_ok=True)

    def path(self, file: Upload, upload: Upload | None = None) -> Path:
        """Where a work's file lies, or another upload that belongs to it."""
        upload = upload or file
        return self.home / file.digest / f"{upload.digest}{upload.suffix}"

    def put(self, file: Upload, upload: Upload, content: bytes) -> None:
        path = self.path(file, upload)
        path.parent.mkdir(parents=True, exist_ok=True)
        with atomic(path) as scratch:
            scratch.write_bytes(content)

    def open(self, name: str, content: bytes) -> tuple[Work, str]:
        """The work so far on this very file, or a new one, and a notice for the user."""
        file = upload_of(name, content)
        self.put(file, file, content)
        stored, notice = self.home / file.digest / _WORK, ""
        if stored.exists():
            try:
                work = _read(stored)
                return work, resumed(work) * (len(work.steps) > 1)
            except _Damaged:
                aside = stored.rename(stored.with_name(f"damaged-{secrets.token_hex(4)}.json"))
                notice = f"The earlier work on this file is damaged. It is set aside as {aside}."
        return Work(file=file, steps=[Step(label="Open the file")]), notice

    def save(self, work: Work) -> None:
        write_text(self.home / work.file.digest / _WORK, work.stored())

    def load(self, digest: str) -> Work:
        return _read(self._stored_as(digest))

    def forget(self, digest: str) -> None:
        shutil.rmtree(self._stored_as(digest).parent)

    def recent(self) -> list[dict[str, Any]]:
        """The latest first. What cannot be read is left out, and left alone."""
        found = []
        for path in sorted(self._stored().values(), key=lambda path: -path.stat().st_mtime_ns)[:_MOST_RECENT]:
            with suppress(InputError, OSError):
                work = _read(path)
                changed = path.stat().st_mtime
                found.append({"id": path.parent.name, "name": work.file.name, "changed": changed})
        return found

    def _stored(self) -> dict[str, Path]:
        return {path.parent.name: path for path in self.home.glob(f"{'[0-9a-f]' * 16}/{_WORK}")}

    def _stored_as(self, digest: str) -> Path:
        if not (path := self._stored().get(digest)):
            raise InputError("there is no such work")
        return path


class _Damaged(InputError):
    pass


def _read(path: Path) -> Work:
    try:
        content = json.loads(path.read_bytes())
        version = content["format"]
        if version <= FORMAT:
            return Work.from_stored(content)
    except (ValueError, LookupError, TypeError, RecursionError):
        raise _Damaged(f"the work in {path} is damaged") from None
    raise InputError(
        f"the work in {path} has format {version}, and this version reads {FORMAT}. Upgrade mmalb-deap."
    )
