import json
import os
import signal
import socket
import subprocess
import sys
import threading
from pathlib import Path

import pytest
from command import finish, run, start
from processes import PATIENCE, wait_until, waiting_processes

import dueline
from dueline.batch import scheduler as line
from dueline.batch.cluster import _perform, run_on_cluster
from dueline.batch.versions import local_versions

distributed = pytest.importorskip("distributed", reason="install the extra `cluster`")
pytestmark = pytest.mark.slow

LOOPBACK = ["--host", "127.0.0.1", "--no-dashboard", "--dashboard-address", "127.0.0.1:0"]


@pytest.fixture
def dask(tmp_path):
    """Starts a scheduler or a worker, in a folder that has neither the instances nor the rules."""
    home, started = tmp_path / "cluster", []
    home.mkdir()

    def launch(program, *arguments, **variables):
        command = [sys.executable, "-m", f"distributed.cli.dask_{program}", *LOOPBACK, *arguments]
        settings = {**os.environ, "DASK_TEMPORARY_DIRECTORY": str(home), **variables}
        started.append(subprocess.Popen(command, cwd=home, env=settings, stderr=subprocess.DEVNULL))
        return started[-1]

    yield launch
    for process in started:
        process.kill()
        process.wait()


def add_worker(dask, **variables):
    card = Path("scheduler.json").resolve()
    return dask("worker", "--scheduler-file", card, "--nthreads", "1", "--no-nanny", **variables)


def cluster_of(dask, workers, **variables):
    card = Path("scheduler.json").resolve()
    scheduler = dask("scheduler", "--port", "0", "--scheduler-file", card, **variables)
    for _ in range(workers):
        add_worker(dask)
    with distributed.Client(scheduler_file=str(card), timeout=PATIENCE, set_as_default=False) as client:
        if workers:
            client.wait_for_workers(workers, timeout=PATIENCE)
        return client.scheduler.address, scheduler


def start_a_gated_batch(address, folder):
    """It is under way, and stays so until there is a file named go."""
    process = start("solve", folder, "--cluster", address, "--propagator", "rules.py:gated")
    wait_until(waiting_processes)
    return process


def installed(package, version):
    """The variables for a process that finds this version first."""
    record = Path(f"{package}-{version}", f"{package}-{version}.dist-info").resolve()
    record.mkdir(parents=True)
    (record / "METADATA").write_text(f"Name: {package}\nVersion: {version}\n")
    return {
        "PYTHONPATH": os.pathsep.join([str(record.parent), *filter(None, [os.environ.get("PYTHONPATH")])])
    }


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


def test_one_ctrl_c_ends_a_batch_whose_scheduler_is_frozen(dask, folder):
    address, scheduler = cluster_of(dask, workers=1)
    running = start_a_gated_batch(address, folder(*(f"slow{number}" for number in range(5))))
    scheduler.send_signal(signal.SIGSTOP)
    assert running.stderr.readline() == f"note: the cluster at {address} does not answer; waiting for it\n"
    running.send_signal(signal.SIGINT)
    outcome = finish(running)
    assert (outcome.status, outcome.err) == (130, "dueline: interrupted\n")


def test_a_stop_ends_the_wait_for_a_scheduler_that_never_greets(monkeypatch):
    monkeypatch.setattr(line, "_SECONDS_TO_CONNECT", 10 * PATIENCE)
    (stop := threading.Event()).set()
    with socket.create_server(("127.0.0.1", 0)) as mute:
        assert list(run_on_cluster([("a", print)], f"tcp://127.0.0.1:{mute.getsockname()[1]}", stop)) == []


def test_a_scheduler_killed_in_the_middle_of_a_call_is_one_line(dask):
    address, process = cluster_of(dask, workers=0)
    with line.connection(address, threading.Event()) as scheduler:

        def call():
            return scheduler.client.run_on_scheduler(os.kill, process.pid, signal.SIGKILL)

        with pytest.raises(dueline.InputError, match=f"^lost the Dask scheduler at {address}$"):
            scheduler.ask(call)


def test_the_loss_of_the_last_worker_is_told_and_the_next_one_goes_on(dask, folder):
    address, _ = cluster_of(dask, workers=1)
    process = start_a_gated_batch(address, folder("slow", "z"))
    os.kill(min(waiting_processes()), signal.SIGKILL)
    assert process.stderr.readline() == "note: the cluster has lost its last worker; waiting for one\n"
    Path("go").touch()
    add_worker(dask)
    outcome = finish(process)
    assert (outcome.status, outcome.err) == (0, "") and "2 instances: 2 optimal" in outcome.out


def test_a_worker_with_another_dueline_is_one_line_before_any_work(dask, folder):
    address, _ = cluster_of(dask, workers=0)
    process = start("solve", folder("slow"), "--cluster", address, "--propagator", "rules.py:gated")
    assert "has no workers yet" in process.stderr.readline()
    add_worker(dask, **installed("dueline", "0.9"))
    refusal = finish(process).refusal
    assert "the worker at tcp://127.0.0.1" in refusal and "has Dueline 0.9, but this machine has" in refusal
    assert not waiting_processes()


@pytest.mark.filterwarnings("ignore:Mismatched versions")  # from the client that waits for the worker
def test_a_scheduler_with_another_dask_is_one_note(dask):
    address, _ = cluster_of(dask, workers=1, **installed("distributed", "2024.1.0"))
    outcome = finish(start("solve", "orders.csv", "--cluster", address))
    (note,) = outcome.err.splitlines()
    assert outcome.status == 0 and f"scheduler at {address} has Dask 2024.1.0, but" in note


def test_a_worker_with_another_python_does_not_open_the_job():
    assert "has Python 3.4" in _perform(b"no pickle", local_versions()._replace(python="3.4")).reason


def test_a_scheduler_that_is_not_there_is_one_line(monkeypatch):
    monkeypatch.setattr(line, "_SECONDS_TO_CONNECT", 0.2)
    with socket.socket() as held:
        held.bind(("127.0.0.1", 0))  # ours, and not listening
        address = f"tcp://127.0.0.1:{held.getsockname()[1]}"
        assert f"scheduler at {address}" in run("solve", "orders.csv", "--cluster", address).refusal


def test_without_dask_the_message_names_the_extra(monkeypatch):
    monkeypatch.setitem(sys.modules, "distributed", None)
    assert "dueline[cluster]" in run("solve", "orders.csv", "--cluster", "unused").refusal
