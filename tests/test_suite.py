"""The suite's own guards, tried on a small suite that starts as a background job does."""

import os
import shutil
import signal
import subprocess
import sys
from pathlib import Path

import pytest
from processes import is_running, wait_until

TESTS = Path(__file__).parent
SAMPLE = """
import pathlib, signal, subprocess, sys, time
import pytest

def test_ctrl_c_arrives_here_and_in_a_child():
    with pytest.raises(KeyboardInterrupt):
        signal.raise_signal(signal.SIGINT)
    code = "import signal; signal.raise_signal(signal.SIGINT)"
    assert subprocess.run([sys.executable, "-c", code]).returncode == -signal.SIGINT

def test_hangs(request):
    assert float(request.config.getini("timeout")) > 0
    child = subprocess.Popen([sys.executable, "-c", "import time; time.sleep(3600)"], start_new_session=True)
    pathlib.Path("child").write_text(str(child.pid))
    signal.raise_signal(signal.SIGALRM)  # the time is up
    time.sleep(3600)
"""


@pytest.mark.slow
def test_signals_work_and_a_hung_test_fails_and_leaves_no_process(tmp_path):
    (tmp_path / "tests").mkdir()
    shutil.copy(TESTS.parent / "pyproject.toml", tmp_path)
    for name in ("conftest.py", "processes.py"):
        shutil.copy(TESTS / name, tmp_path / "tests")
    (tmp_path / "tests/test_sample.py").write_text(SAMPLE)
    signal.signal(signal.SIGINT, signal.SIG_IGN)
    settings = {name: value for name, value in os.environ.items() if not name.startswith("PYTEST_")}
    done = subprocess.run(
        [sys.executable, "-m", "pytest"], cwd=tmp_path, env=settings, capture_output=True, text=True
    )
    assert "1 failed, 1 passed" in done.stdout and "test_hangs - Failed: Timeout" in done.stdout, done.stdout
    wait_until(lambda: not is_running(int((tmp_path / "child").read_text())))
