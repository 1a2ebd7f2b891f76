"""Two hosts on this machine: network namespaces joined by a veth pair, each with an sshd of its own."""

import os
import secrets
import shlex
import shutil
import subprocess
import sys
from contextlib import ExitStack, contextmanager
from typing import NamedTuple

import pytest
from parallel.pieces import wait_for

# These exist only inside the namespaces, which have no route to anywhere else.
ADDRESSES = ("192.0.2.1", "192.0.2.2")
_SEARCH_PATH = os.pathsep.join([os.environ.get("PATH", ""), "/usr/sbin", "/sbin"])


class Cluster(NamedTuple):
    entries: tuple[list[str], ...]  # for each host, the words that run a command on it
    ssh: str

    def listening(self, host):
        """The addresses that anything but sshd listens on."""
        listed = subprocess.run(
            [*self.entries[host], _tool("ss"), "-ltnH"], capture_output=True, text=True, check=True
        )
        sockets = [line.split()[3].rpartition(":") for line in listed.stdout.splitlines()]
        return {address.strip("[]").removeprefix("::ffff:") for address, _, port in sockets if port != "22"}


def _tool(name):
    return shutil.which(name, path=_SEARCH_PATH)


def _unavailable(reason):
    if os.environ.get("MMALB_REQUIRE_ALL_TESTS"):
        pytest.fail(f"the two-host test {reason}")
    pytest.skip(f"the two-host test {reason}")


def _run(*command):
    subprocess.run(command, check=True, capture_output=True, timeout=60)


@contextmanager
def two_hosts(folder):
    if sys.platform != "linux" or os.geteuid():
        _unavailable("needs root on Linux")
    if missing := [name for name in ("ip", "ss", "ssh", "sshd", "ssh-keygen") if not _tool(name)]:
        _unavailable(f"needs {', '.join(missing)}")
    ip, token = _tool("ip"), secrets.token_hex(3)
    spaces = [f"mmalb-{token}-{end}" for end in "ab"]
    with ExitStack() as stack:
        try:
            for space in spaces:
                _run(ip, "netns", "add", space)
                stack.callback(_run, ip, "netns", "delete", space)
            peer = ("peer", "name", "wire1", "netns", spaces[1])
            _run(ip, "-n", spaces[0], "link", "add", "wire0", "type", "veth", *peer)
        except subprocess.CalledProcessError as error:
            _unavailable(f"needs network namespaces: {error.stderr.decode().strip()}")
        for number, (space, address) in enumerate(zip(spaces, ADDRESSES, strict=True)):
            _run(ip, "-n", space, "address", "add", f"{address}/24", "dev", f"wire{number}")
            for device in ("lo", f"wire{number}"):
                _run(ip, "-n", space, "link", "set", device, "up")
        entries = tuple([ip, "netns", "exec", space] for space in spaces)
        ssh = _keys(folder)
        for entry, address in zip(entries, ADDRESSES, strict=True):
            stack.enter_context(_sshd(entry, address, folder))
        yield Cluster(entries, ssh)


def _keys(folder):
    """Makes throwaway keys, and returns an ssh command that knows no others."""
    for name in ("host_key", "user_key"):
        _run(_tool("ssh-keygen"), "-q", "-t", "ed25519", "-N", "", "-f", folder / name)
    (folder / "known_hosts").write_text(f"{','.join(ADDRESSES)} {(folder / 'host_key.pub').read_text()}")
    options = [f"UserKnownHostsFile={folder / 'known_hosts'}", "IdentitiesOnly=yes", "IdentityAgent=none"]
    words = [word for option in options for word in ("-o", option)]
    return shlex.join([_tool("ssh"), "-F", "none", "-i", str(folder / "user_key"), *words])


@contextmanager
def _sshd(entry, address, folder):
    settings, log = folder / f"sshd-{address}.conf", folder / f"sshd-{address}.log"
    settings.write_text(
        f"ListenAddress {address}\nHostKey {folder / 'host_key'}\nAuthorizedKeysFile {folder / 'user_key.pub'}\n"
        "PidFile none\nStrictModes no\nUsePAM no\nUseDNS no\nPasswordAuthentication no\n"
        f"PermitRootLogin prohibit-password\nSetEnv TEST_HOST={address}\n"
    )
    os.makedirs("/run/sshd", exist_ok=True)  # noqa: PTH103  (sshd insists on it, and only a boot makes it)
    log.touch()
    server = subprocess.Popen([*entry, _tool("sshd"), "-D", "-f", settings, "-E", log])
    try:
        wait_for(lambda: "listening" in log.read_text() or server.poll() is not None)
        assert server.poll() is None, log.read_text()
        yield
    finally:
        server.terminate()
        server.wait()
