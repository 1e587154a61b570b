import json
import os
import signal
import socket
import subprocess
import sys
from pathlib import Path

import pytest
from command import finish, run, start
from processes import wait_until, waiting_processes

import dueline
from dueline.batch import cluster

distributed = pytest.importorskip("distributed", reason="install the extra `cluster`")
pytestmark = pytest.mark.slow

LOOPBACK = ["--host", "127.0.0.1", "--no-dashboard", "--dashboard-address", "127.0.0.1:0"]


@pytest.fixture
def dask(tmp_path):
    """Starts a scheduler or a worker, in a folder that has neither the instances nor the rules."""
    home, started = tmp_path / "cluster", []
    home.mkdir()

    def launch(program, *arguments):
        command = [sys.executable, "-m", f"distributed.cli.dask_{program}", *LOOPBACK, *arguments]
        settings = {**os.environ, "DASK_TEMPORARY_DIRECTORY": str(home)}
        started.append(subprocess.Popen(command, cwd=home, env=settings, stderr=subprocess.DEVNULL))
        return started[-1]

    yield launch
    for process in started:
        process.kill()
        process.wait()


def cluster_of(dask, workers):
    card = Path("scheduler.json").resolve()
    scheduler = dask("scheduler", "--port", "0", "--scheduler-file", card)
    for _ in range(workers):
        dask("worker", "--scheduler-file", card, "--nthreads", "1", "--no-nanny")
    with distributed.Client(scheduler_file=str(card), timeout=60, set_as_default=False) as client:
        client.wait_for_workers(workers, timeout=60)
        return client.scheduler.address, scheduler


def test_no_result_is_lost_when_one_of_two_workers_is_killed(dask, folder):
    address, _ = cluster_of(dask, workers=2)
    instances = ["a", "b", "c", *(f"slow{number}" for number in range(6)), "z"]
    flags = ["--cluster", address, "--propagator", "rules.py:gated", "--output", "results.jsonl"]
    process = start("solve", folder(*instances), *flags)
    wait_until(lambda: len(waiting_processes()) == 2)
    os.kill(min(waiting_processes()), signal.SIGKILL)
    Path("go").touch()
    outcome = finish(process)
    assert (outcome.status, outcome.err) == (0, "")
    records = [json.loads(line) for line in Path("results.jsonl").read_text().splitlines()]
    assert sorted((record["instance"], record["objective"]) for record in records) == [
        (n, 1) for n in instances
    ]


def test_ctrl_c_frees_the_worker_and_a_lost_scheduler_is_reported(dask):
    address, scheduler = cluster_of(dask, workers=1)
    dueline.write(dueline.generators.job_shop(20, 20), "hard.json")

    def start_a_long_solve():
        process = start("solve", "orders.csv", "hard.json", "--cluster", address)
        assert "orders.csv: optimal" in process.stdout.readline()
        return process

    first = start_a_long_solve()
    first.send_signal(signal.SIGINT)
    assert finish(first).status == 130
    second = start_a_long_solve()  # the only worker is free again
    scheduler.kill()
    outcome = finish(second)
    assert (outcome.status, outcome.err) == (2, f"dueline: lost the Dask scheduler at {address}\n")


def test_a_scheduler_that_is_not_there_is_one_line(monkeypatch):
    monkeypatch.setattr(cluster, "_SECONDS_TO_CONNECT", 0.2)
    with socket.socket() as held:
        held.bind(("127.0.0.1", 0))  # ours, and not listening
        address = f"tcp://127.0.0.1:{held.getsockname()[1]}"
        assert f"scheduler at {address}" in run("solve", "orders.csv", "--cluster", address).refusal


def test_without_dask_the_message_names_the_extra(monkeypatch):
    monkeypatch.setitem(sys.modules, "distributed", None)
    assert "dueline[cluster]" in run("solve", "orders.csv", "--cluster", "unused").refusal
