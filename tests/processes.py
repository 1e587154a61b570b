"""Watching the processes that a test starts."""

import os
import time
from contextlib import suppress
from pathlib import Path

import psutil

PATIENCE = 300
"""Seconds to wait for what is sure to come. Only a hang, never a slow machine, should use them up."""


def wait_until(condition, patience=PATIENCE):
    deadline = time.monotonic() + patience
    while not condition():
        assert time.monotonic() < deadline, "waited in vain"
        time.sleep(0.01)


def is_running(pid):
    """An orphan that has ended stays listed until the system collects it, so its state is what counts."""
    try:
        return Path(f"/proc/{pid}/stat").read_text().rpartition(")")[2].split()[0] != "Z"
    except (FileNotFoundError, ProcessLookupError):
        return False


def waiting_processes():
    """The processes that have written a NAME.PID.pid file in the current folder."""
    return {int(file.suffixes[-2][1:]) for file in Path().glob("*.pid")}


def children():
    try:
        os.waitid(os.P_ALL, 0, os.WEXITED | os.WNOHANG | os.WNOWAIT)  # far cheaper than listing them
    except ChildProcessError:
        return set()
    return set(psutil.Process().children())


def kill_with_descendants(process):
    with suppress(psutil.NoSuchProcess):
        for member in [*process.children(recursive=True), process]:
            with suppress(psutil.NoSuchProcess):
                member.kill()
