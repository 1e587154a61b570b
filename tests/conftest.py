import os
import signal
from pathlib import Path

import pytest
from hypothesis import HealthCheck, settings
from processes import children, kill_with_descendants

settings.register_profile(
    "seeded", derandomize=True, deadline=None, database=None, suppress_health_check=list(HealthCheck)
)
settings.load_profile("seeded")


@pytest.fixture(scope="session")
def data():
    """The folder of public benchmark instances, which the project does not ship."""
    folder = os.environ.get("DUELINE_DATA")
    if not folder or not Path(folder).is_dir():
        pytest.skip("set DUELINE_DATA to the folder of public benchmark instances")
    return Path(folder)


@pytest.fixture(autouse=True)
def signals_as_from_a_terminal():
    """A job in the background starts with Ctrl-C ignored, and would pass that on to all that it starts."""
    wanted = {signal.SIGINT: signal.default_int_handler, signal.SIGTERM: signal.SIG_DFL}
    handlers = {number: signal.signal(number, handler) for number, handler in wanted.items()}
    blocked = signal.pthread_sigmask(signal.SIG_UNBLOCK, wanted)
    yield
    signal.pthread_sigmask(signal.SIG_SETMASK, blocked)
    for number, handler in handlers.items():
        signal.signal(number, handler)


@pytest.fixture(autouse=True)
def no_process_left_behind():
    """A test that fails or times out has not reached its own cleaning up."""
    before = children()
    yield
    for child in children() - before:
        kill_with_descendants(child)
