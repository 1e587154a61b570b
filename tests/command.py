"""Running the `dueline` command in tests."""

import contextlib
import io
import json
import subprocess
import sys
from typing import NamedTuple

from processes import PATIENCE

from dueline.cli import main


class Outcome(NamedTuple):
    status: int
    out: str
    err: str

    @property
    def records(self):
        return [json.loads(line) for line in self.out.splitlines()]

    @property
    def record(self):
        (record,) = self.records
        return record

    @property
    def refusal(self):
        """The one line that bad input gets."""
        (line,) = [line for line in self.err.splitlines() if not line.startswith("note: ")]
        assert (self.status, self.out) == (2, "") and line.startswith("dueline: "), self
        return line


def run(*arguments):
    """In this process, which is quick."""
    out, err = io.StringIO(), io.StringIO()
    with contextlib.redirect_stdout(out), contextlib.redirect_stderr(err):
        status = main([str(argument) for argument in arguments])
    return Outcome(status, out.getvalue(), err.getvalue())


def start(*arguments, **settings):
    """In a process group of its own, as from a shell."""
    streams = {"stdin": subprocess.PIPE, "stdout": subprocess.PIPE, "stderr": subprocess.PIPE}
    command = [sys.executable, "-m", "dueline", *map(str, arguments)]
    return subprocess.Popen(command, text=True, start_new_session=True, **streams | settings)


def finish(process, text=None):
    try:
        out, err = process.communicate(text, timeout=PATIENCE)
    finally:
        process.kill()
    return Outcome(process.returncode, out, err)
