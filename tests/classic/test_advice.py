"""A run that is stopped inside SCIP or GLOP ends, leaves nothing running, and exits cleanly."""

import os
import signal
import subprocess
import sys

import pytest
from processes import PATIENCE, is_running, wait_until

pytestmark = pytest.mark.skipif(
    sys.platform != "linux", reason="the patch below reaches only a forked process"
)

# The solver notes its process, and never hears of a stop: as in a long presolve, but on any machine.
SCRIPT = """
import os, pathlib, signal, sys, types
import dueline.generators
from dueline.reference import linear

def registration(search, original=linear._Search.registration):
    pathlib.Path("writing").write_text(str(os.getpid()))
    os.rename("writing", "solver")
    return original(search)

linear._Search.registration, linear._Search.interrupt = registration, lambda search: None
signal.signal(signal.SIGINT, signal.default_int_handler)
stop = types.SimpleNamespace(is_set=pathlib.Path("stop").exists)
model = dueline.generators.late_jobs_s(60, k_r=5, k_d=5)
result = dueline.solve(model, *map(float, sys.argv[1:]), algorithm="late-big-m", stop=stop)
print(result.status, result.stopped_by, result.bound <= dueline.solve(model).objective <= result.objective)
"""


def start(folder, *arguments):
    command = [sys.executable, "-c", SCRIPT, *arguments]
    return subprocess.Popen(
        command, cwd=folder, stdout=subprocess.PIPE, stderr=subprocess.STDOUT, text=True, process_group=0
    )


@pytest.mark.parametrize(
    ("how", "printed"),
    [
        ("ctrl-c", "feasible interrupt True\n"),
        ("stop", "feasible request True\n"),
        ("the solver dies", "optimal None True\n"),
    ],
)
def test_a_stop_inside_the_integer_solver(tmp_path, how, printed):
    with start(tmp_path) as process:
        try:
            wait_until((tmp_path / "solver").exists)
            solver = int((tmp_path / "solver").read_text())
            if how == "ctrl-c":
                os.killpg(process.pid, signal.SIGINT)
            elif how == "stop":
                (tmp_path / "stop").touch()
            else:
                os.kill(solver, signal.SIGKILL)
            assert (process.communicate(timeout=PATIENCE)[0], process.returncode) == (printed, 0)
            assert not is_running(solver)
        finally:
            process.kill()


def test_a_time_limit_ends_the_integer_solver(tmp_path):
    with start(tmp_path, "1.5") as process:
        try:
            printed = process.communicate(timeout=PATIENCE)[0]
        finally:
            process.kill()
    assert process.returncode == 0 and printed in ("feasible time-limit True\n", "optimal None True\n")


def test_ctrl_c_inside_the_linear_solver_joins_its_thread():
    code = """
import os, signal, threading
import dueline.generators
from dueline.reference import linear

def watched(solve, poll, interrupt, original=linear.watched):
    return original(lambda: (os.kill(os.getpid(), signal.SIGINT), solve())[1], poll, interrupt)

linear.watched = watched
signal.signal(signal.SIGINT, signal.default_int_handler)
result = dueline.solve(dueline.generators.lateness_l(500), algorithm="project-linear")
print(result.stopped_by, threading.active_count())
"""
    printed = subprocess.check_output([sys.executable, "-c", code], stderr=subprocess.STDOUT)
    assert printed == b"interrupt 1\n"
