import os
import signal
import subprocess
import sys
import textwrap
import threading
import time
from concurrent.futures import ThreadPoolExecutor

import cloudpickle
import pytest
from processes import PATIENCE, is_running, wait_until

from dueline import Objective, RuleError, Schedule, single_machine
from dueline.engine.limits import LimitReached, Limits, resident_megabytes
from dueline.instances.result import PropagatorStatistics
from dueline.search.run import Run
from dueline.search.workers import processes, with_workers

pytestmark = pytest.mark.slow


@pytest.fixture(autouse=True)
def portable_strategies():
    """A new interpreter cannot import this file."""
    cloudpickle.register_pickle_by_value(sys.modules[__name__])


@pytest.fixture(params=["fork", "spawn"])
def start(request, monkeypatch):
    monkeypatch.setattr(processes, "_can_fork", lambda: request.param == "fork")


def new_run(size=3, **limits):
    return Run(single_machine(duration=[1] * size), Limits(PATIENCE, **limits))


def delayed(run, delay):
    return Schedule.from_starts(run.model, range(delay, delay + run.model.size))


def idle_until(run, condition):
    while not condition():
        run.sync()
        run.limits.check()
        time.sleep(0.001)


def idle(run):
    idle_until(run, lambda: False)


def solve_it(run):
    run.offer(delayed(run, 0))
    run.prove_optimal()


def test_a_workers_proof_ends_the_run_and_brings_its_statistics(start):
    def worker(run):
        run.nodes, run.conflicts = 7, 5
        run.count("rule", PropagatorStatistics(calls=3))
        solve_it(run)

    run = new_run()
    run.nodes = 1
    with_workers(run, idle, [worker])
    assert (run.proved, run.upper, run.lower, run.best.model) == (True, 3, 3, run.model)
    assert (run.nodes, run.conflicts, run.propagators["rule"].calls) == (8, 5, 3)


def test_a_worker_begins_with_what_the_run_knows(start):
    def worker(run):
        run.prove_infeasible([run.upper, run.lower, run.hint.starts[0], run.ceilings[Objective.MAKESPAN]])

    run = new_run()
    run.hint = delayed(run, 2)
    run.offer(delayed(run, 5))
    run.raise_bound(1)
    run.ceilings = {Objective.MAKESPAN: 9}
    with_workers(run, idle, [worker])
    assert run.infeasible and run.suspects == (8, 1, 2, 9)


def test_schedules_bounds_and_clauses_reach_every_other_side(start):
    def first(run):
        run.offer(delayed(run, 4))
        run.outbox.append((1, 2))
        idle(run)

    def second(run):
        idle_until(run, lambda: run.upper == 7 and run.lower == 2 and sorted(run.inbox) == [(1, 2), (3,)])
        solve_it(run)

    def own(run):
        run.raise_bound(2)
        run.outbox.append((3,))
        idle(run)

    run = new_run()
    with_workers(run, own, [first, second])
    assert run.proved and run.inbox == [(1, 2)]


def test_big_schedules_cross_in_both_directions_without_blocking(start):
    def improve(delays, run):
        for delay in delays:
            run.offer(delayed(run, delay))
            run.sync()

    def own(run):
        improve([9, 7, 5], run)
        idle(run)

    def worker(run):
        improve([8, 6], run)
        idle_until(run, lambda: run.best.starts[0] == 5)
        solve_it(run)

    run = new_run(150_000)
    with_workers(run, own, [lambda run: time.sleep(PATIENCE), worker])
    assert run.proved and run.best.starts == list(range(150_000))


def test_the_parent_waits_for_its_workers_when_its_own_strategy_gives_up():
    run = new_run()
    with_workers(run, lambda run: None, [lambda run: run.offer(delayed(run, 1))])
    assert (run.upper, run.closed) == (4, False)


def test_a_worker_that_dies_costs_only_its_own_work(start):
    def die(run):
        run.offer(delayed(run, 1))
        run.sync()
        os.kill(os.getpid(), signal.SIGKILL)

    def survive(run):
        idle_until(run, lambda: run.upper == 4)
        solve_it(run)

    run = new_run()
    with_workers(run, idle, [die, survive])
    assert run.proved


def test_an_error_in_a_worker_is_raised_in_the_parent(start):
    def worker(run):
        raise RuleError("rule Cooling raised") from KeyError("oven")

    with pytest.raises(RuleError, match="rule Cooling raised") as caught:
        with_workers(new_run(), idle, [worker])
    assert isinstance(caught.value.__cause__, KeyError) and "in worker" in caught.value.__notes__[0]


def test_an_error_that_cannot_be_pickled_still_arrives():
    def worker(run):
        raise ValueError("too hot", threading.Lock())

    with pytest.raises(RuleError, match=r"ValueError.*too hot"):
        with_workers(new_run(), idle, [worker])


def test_a_job_that_cannot_be_pickled_leaves_the_parent_working_alone(monkeypatch):
    monkeypatch.setattr(processes, "_can_fork", lambda: False)
    lock, run = threading.Lock(), new_run()
    with pytest.warns(RuntimeWarning, match="fewer workers"):
        with_workers(run, solve_it, [lambda run: lock.acquire()])
    assert run.proved


def test_a_limit_stops_a_worker_that_never_listens():
    def worker(run):
        run.raise_bound(os.getpid())
        run.sync()
        time.sleep(PATIENCE)

    stop = threading.Event()
    run = new_run(stop=stop)
    run.on_bound = stop.set
    with pytest.raises(LimitReached):
        with_workers(run, idle, [worker])
    with pytest.raises(ProcessLookupError):
        os.kill(run.lower, 0)


def test_the_memory_limit_holds_in_a_worker(monkeypatch):
    monkeypatch.setattr(processes, "_can_fork", lambda: True)  # so that it begins at this process's size

    def hoard(run):
        held = []
        for count in range(1, 400):
            held.append(b"x" * 2**20)
            run.raise_bound(count)
            time.sleep(0.001)
            run.limits.check()

    run = new_run(megabytes=resident_megabytes() + 20)
    with_workers(run, lambda run: None, [hoard])
    assert 1 < run.lower < 399


def test_two_threads_each_have_their_own_workers():
    def solve_with_a_worker(size):
        run = new_run(size)
        with_workers(run, idle, [solve_it])
        return run.upper

    with ThreadPoolExecutor(2) as pool:
        assert list(pool.map(solve_with_a_worker, [3, 4])) == [3, 4]


UNGUARDED_SCRIPT = """
    import os, threading, time
    import dueline
    from dueline.search.run import Run
    from dueline.search.workers import with_workers

    print("started", flush=True)
    if {threaded}:
        threading.Thread(target=time.sleep, args=[600], daemon=True).start()

    def spin(run):
        print(os.getpid(), flush=True)
        while True:
            time.sleep(0.001)

    try:
        with_workers(Run(dueline.single_machine(duration=[1])), lambda run: None, [spin])
    except KeyboardInterrupt:
        print("interrupted")
"""


@pytest.mark.parametrize("threaded", [False, True])
@pytest.mark.parametrize("end", ["ctrl-c", "kill"])
def test_no_worker_outlives_a_script_without_a_main_guard(tmp_path, threaded, end):
    script = tmp_path / "script.py"
    script.write_text(textwrap.dedent(UNGUARDED_SCRIPT.format(threaded=threaded)))
    pipes = {"stdout": subprocess.PIPE, "stderr": subprocess.PIPE, "text": True}
    with subprocess.Popen([sys.executable, script], start_new_session=True, **pipes) as parent:
        assert parent.stdout.readline() == "started\n"
        worker = int(parent.stdout.readline())
        if end == "kill":
            parent.kill()
        else:
            os.killpg(parent.pid, signal.SIGINT)
        assert parent.communicate(timeout=PATIENCE) == ("" if end == "kill" else "interrupted\n", "")
    wait_until(lambda: not is_running(worker))


NOTEBOOK = """
    import os, threading
    import dueline

    class FailsInWorkers(dueline.Propagator):
        home = os.getpid()

        def propagate(self, store):
            if os.getpid() != self.home:
                raise KeyError("far from home")

    def cell():
        model = dueline.generators.job_shop(20, 15)
        model.add_propagator(FailsInWorkers(model.tasks[:2]))
        try:
            dueline.solve(model, workers=2)
        except dueline.RuleError as error:
            print(error)

    threading.Thread(target=cell).start()
"""


def test_a_rule_defined_in_no_file_runs_in_a_worker_and_its_error_comes_back():
    printed = subprocess.check_output([sys.executable, "-c", textwrap.dedent(NOTEBOOK)], text=True)
    assert "FailsInWorkers" in printed and "far from home" in printed
