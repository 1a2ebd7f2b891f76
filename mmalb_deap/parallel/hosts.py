"""Which hosts work, and with how many workers: from a count, a hostfile or the cluster job."""

import operator
import os
import re
import socket
from collections.abc import Iterable
from pathlib import Path
from typing import Any, NamedTuple

from ..errors import InputError, refuse

LOOPBACK = "127.0.0.1"
MOST_WORKERS = 4096
_NAME = re.compile(r"(\w[\w.-]*@)?\w[\w.-]*", re.ASCII)
_LINE = "write 'HOST' or 'HOST WORKERS', and 'python=PATH' after it if need be"


class Host(NamedTuple):
    name: str
    workers: int  # 0 for one on each of its cores
    python: str = ""  # where it is not at the same path as here
    local: bool = False


def choose(workers: Any, hostfile: str | os.PathLike[str] | None) -> list[Host]:
    count = None if workers is None else _count(workers, "the number of workers")
    if hostfile is not None:
        hosts = read_hostfile(Path(hostfile))
    else:
        hosts = (allocation() if count != 1 else []) or [Host("localhost", count or 1)]
    hosts = hosts if count is None else _dealt(hosts, count)
    return [host._replace(local=not host.python and _is_this_host(host.name)) for host in hosts]


def read_hostfile(path: Path) -> list[Host]:
    try:
        content = path.read_bytes()
        text = content.decode("utf-16" if content.startswith((b"\xff\xfe", b"\xfe\xff")) else "utf-8-sig")
    except (OSError, UnicodeError) as error:
        raise InputError(
            f"cannot read the hostfile {path}: {getattr(error, 'strerror', 'it is no text')}"
        ) from None
    hosts, faults = [], []
    for number, line in enumerate(text.splitlines(), 1):
        try:
            hosts += _hosts_of(line.partition("#")[0].split())
        except InputError as error:
            faults.append(f"hostfile {path}, line {number}: {error}")
    refuse(faults)
    if not hosts:
        raise InputError(f"the hostfile {path} names no host")
    return _merged(hosts)


def allocation() -> list[Host]:
    """The hosts of the SLURM, PBS or SGE job that this process has to itself, if any."""
    env = os.environ
    try:
        if nodes := env.get("SLURM_JOB_NODELIST") or env.get("SLURM_NODELIST"):
            return _slurm(nodes)
        if "PBS_NODEFILE" in env:
            return _merged(Host(_name(name), 1) for name in Path(env["PBS_NODEFILE"]).read_text().split())
        if "PE_HOSTFILE" in env:
            rows = filter(None, map(str.split, Path(env["PE_HOSTFILE"]).read_text().splitlines()))
            return _merged(Host(_name(name), _count(slots, "a count of slots")) for name, slots, *_ in rows)
    except (OSError, ValueError) as error:
        raise InputError(
            f"cannot tell the hosts of this cluster job: {error}. Give --hostfile, or --workers 1."
        ) from None
    return []


def _slurm(nodes: str) -> list[Host]:
    # srun has started many copies of this program, and each may use only its own share.
    if int(os.environ.get("SLURM_STEP_NUM_TASKS", "1")) > 1:
        return []
    counts = []
    for group in os.environ.get("SLURM_TASKS_PER_NODE", "").split(","):
        if not (found := re.fullmatch(r"(\d+)(?:\(x(\d+)\))?", group)):
            raise ValueError(f"SLURM_TASKS_PER_NODE has {group!r}")
        counts += [int(found[1]) * int(os.environ.get("SLURM_CPUS_PER_TASK", "1"))] * int(found[2] or 1)
    names = _expanded(nodes)
    if len(names) != len(counts):
        raise ValueError(f"SLURM lists {len(names)} nodes, but tasks for {len(counts)}")
    return [Host(name, count) for name, count in zip(names, counts, strict=True)]


def _hosts_of(words: list[str]) -> list[Host]:
    if not words:
        return []
    names, *rest = words
    python = rest.pop().removeprefix("python=") if rest and rest[-1].startswith("python=") else ""
    if len(rest) > 1:
        raise InputError(f"cannot read {' '.join(words)!r}: {_LINE}")
    workers = _count(rest[0].removeprefix("slots="), "the number of workers") if rest else 0
    return [Host(name, workers, python) for name in _expanded(names)]


def _expanded(names: str) -> list[str]:
    """`a[01-02,7],b` is a01, a02, a7 and b."""
    return [name for pattern in re.split(r",(?![^\[]*\])", names) for name in _matching(pattern)]


def _matching(pattern: str) -> list[str]:
    found = re.search(r"\[(\d{1,9}(-\d{1,9})?(,\d{1,9}(-\d{1,9})?)*)\]", pattern)
    if not found:
        return [_name(pattern)]
    names = []
    for span in found[1].split(","):
        first, _, last = span.partition("-")
        if int(last or first) < int(first):
            raise InputError(f"the range {span} runs backwards")
        for number in range(int(first), int(last or first) + 1):
            names += _matching(f"{pattern[: found.start()]}{number:0{len(first)}}{pattern[found.end() :]}")
            if len(names) > MOST_WORKERS:
                raise InputError(f"{pattern!r} names more than {MOST_WORKERS:,} hosts")
    return names


def _name(name: str) -> str:
    # This also keeps ssh from taking a name for an option.
    if not _NAME.fullmatch(name):
        raise InputError(f"{name!r} is no host name or IPv4 address")
    return name


def _count(value: Any, what: str) -> int:
    try:
        count = int(value) if isinstance(value, str) else operator.index(value)
    except (TypeError, ValueError):
        count = 0
    if isinstance(value, bool) or not 1 <= count <= MOST_WORKERS:
        raise InputError(f"{what} must be a whole number from 1 to {MOST_WORKERS:,}, not {value!r}")
    return count


def _merged(hosts: Iterable[Host]) -> list[Host]:
    """A host that is listed again gains workers. A bare name then counts as one, as in a PBS node file."""
    merged: dict[tuple[str, str], Host] = {}
    for host in hosts:
        known = merged.get((host.name, host.python))
        merged[host.name, host.python] = (
            host._replace(workers=(known.workers or 1) + (host.workers or 1)) if known else host
        )
    return list(merged.values())


def _dealt(hosts: list[Host], count: int) -> list[Host]:
    """Fill the stated slots in order. The rest is shared by the hosts that state none, or else by all."""
    shares = []
    for host in hosts:
        shares.append(min(host.workers, count))
        count -= shares[-1]
    takers = [place for place, host in enumerate(hosts) if not host.workers] or list(range(len(hosts)))
    for turn in range(count):
        shares[takers[turn % len(takers)]] += 1
    return [host._replace(workers=share) for host, share in zip(hosts, shares, strict=True) if share]


def _is_this_host(name: str) -> bool:
    own = socket.gethostname().lower()
    if name.lower() in ("localhost", own, own.partition(".")[0]) or name.lower().startswith(f"{own}."):
        return True
    return is_own_address(name)


def is_own_address(text: str) -> bool:
    """Whether this is an IPv4 address of this machine. No name is looked up, and nothing is sent."""
    if not re.fullmatch(r"(\d{1,3}\.){3}\d{1,3}", text):
        return False
    try:
        socket.inet_aton(text)
        with socket.socket(type=socket.SOCK_DGRAM) as probe:
            probe.connect((text, 9))
            return probe.getsockname()[0] == text
    except OSError:
        return False
