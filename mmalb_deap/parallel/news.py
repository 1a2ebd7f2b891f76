"""What an agent and its workers tell the origin: marked lines of JSON among whatever else they print."""

import hashlib
import json
import os
import sys
from pathlib import Path
from typing import Any

from .. import __version__

_MARK = b"\x1emmalb "
_DECIDE_A_PLAN = ("kernels", "line", "operators", "parallel", "plugin", "search")


def tell(kind: str, **details: Any) -> None:
    # One short write is not torn by those of other processes.
    os.write(1, _MARK + json.dumps({"kind": kind, **details}).encode() + b"\n")


def heard(line: bytes) -> tuple[str, dict[str, Any] | None]:
    """The plain text of a line, and its news."""
    text, mark, news = line.partition(_MARK)
    return text.decode(errors="replace"), json.loads(news) if mark else None


def edition() -> dict[str, str]:
    """All that has to be the same on two hosts for them to give the same plan."""
    from importlib.metadata import version

    package = Path(__file__).parent.parent
    sources = sorted(path for folder in _DECIDE_A_PLAN for path in (package / folder).glob("*.py"))
    digest = hashlib.sha256(b"".join(path.read_bytes().replace(b"\r", b"") for path in sources))
    return {
        "mmalb-deap": __version__,
        "mmalb-deap sources": digest.hexdigest()[:12],
        "Python": "{}.{}".format(*sys.version_info),
        "DEAP": version("deap"),
        "SCOOP": version("scoop"),
    }
