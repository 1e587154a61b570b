import gc
import os
import signal
import subprocess
import sys
import threading
from concurrent.futures import ThreadPoolExecutor

import pytest

import dueline
from dueline.engine.limits import resident_megabytes
from dueline.engine.meter import MILLISECOND
from dueline.instances import generators
from dueline.instances.random_models import random_model
from dueline.search.encoding import encoding, machines
from dueline.search.exact.root_bound import raise_root_bound
from dueline.search.neighbourhoods.search import NeighbourhoodSearch
from dueline.search.run import Run


def hard():
    return generators.job_shop(25, 20, seed=1)


def test_the_root_bound_never_exceeds_the_optimum():
    tight = 0
    for seed in range(150):
        model = random_model(seed, tiny=True)
        best = dueline.solve(model, algorithm="cp-sat").objective
        run = Run(model)
        raise_root_bound(run)
        assert best is None or run.lower is None or run.lower <= best, model.name
        tight += run.lower == best
    assert tight > 50


def test_smiths_rule_proves_weighted_completion():
    model = dueline.single_machine(duration=[3, 1, 2] * 10, weight=[1, 1, 1] * 10)
    model.minimize("completion")
    result = dueline.solve(model)
    lengths = sorted(model.durations)
    assert (result.status, result.objective) == ("optimal", sum(sum(lengths[: k + 1]) for k in range(30)))


@pytest.mark.slow
@pytest.mark.parametrize(
    "make", [lambda: generators.job_shop(8, 6, seed=4), lambda: generators.project(24, seed=3)]
)
def test_neighbourhood_search_alone_reaches_the_optimum(make):
    model = make()
    run = Run(model)
    run.offer(dueline.Schedule.from_order(model, range(model.size)))  # one task after another
    first, best = run.upper, dueline.solve(model, algorithm="learning").objective
    search = NeighbourhoodSearch(run, seed=0)
    while run.upper > best and search.work < 500 * MILLISECOND:
        search.step(MILLISECOND)
    assert first > run.upper == best
    assert dueline.check(model, run.best) == []


@pytest.mark.slow
@pytest.mark.parametrize("seed", range(3))
def test_workers_that_share_clauses_agree_with_one_worker(seed):
    model = generators.job_shop(10, 10, seed=seed)
    together, alone = dueline.solve(model, workers=2), dueline.solve(model, algorithm="learning")
    assert (together.status, together.objective) == ("optimal", alone.objective)


@pytest.mark.slow
def test_one_seed_gives_one_answer_in_threads_and_under_any_hash_seed():
    code = (
        "import dueline; print(dueline.solve(dueline.generators.flexible_shop(6, 4, seed=2)).schedule.starts)"
    )
    printed = {
        subprocess.check_output(
            [sys.executable, "-c", code], env=os.environ | {"PYTHONHASHSEED": seed}, text=True
        )
        for seed in "12"
    }
    with ThreadPoolExecutor(2) as pool:
        results = pool.map(dueline.solve, [generators.flexible_shop(6, 4, seed=2) for _ in range(2)])
    assert printed == {f"{result.schedule.starts}\n" for result in results}
    assert len(printed) == 1


def out_of_time(model):
    """From a given schedule, since a slow machine might find none in time."""
    return dueline.solve(model, 0.5, initial=dueline.solve(model, algorithm="dispatch").schedule)


def assert_cut_short(result, cause):
    assert (result.status, result.stopped_by) == ("feasible", cause)
    assert result.bound is None or result.bound < result.objective
    assert dueline.check(result.model, result.schedule) == []


@pytest.mark.slow
def test_each_way_of_stopping_keeps_the_best_schedule():
    assert_cut_short(out_of_time(hard()), "time-limit")
    stop = threading.Event()
    assert_cut_short(dueline.solve(hard(), stop=stop, on_solution=lambda _: stop.set()), "request")
    ctrl_c = threading.Timer(0.1, os.kill, [os.getpid(), signal.SIGINT])
    assert_cut_short(
        dueline.solve(hard(), on_solution=lambda r: ctrl_c.start() if len(r.history) == 1 else None),
        "interrupt",
    )
    assert dueline.solve(hard(), memory_limit=1).stopped_by == "memory-limit"


def test_ctrl_c_during_the_final_check_keeps_the_schedule(monkeypatch):
    def interrupted(model, schedule):
        monkeypatch.undo()
        raise KeyboardInterrupt

    monkeypatch.setattr("dueline.solving.check", interrupted)
    result = dueline.solve(dueline.single_machine(duration=[2, 3]))
    assert (result.objective, result.stopped_by) == (5, "interrupt")


def test_a_callback_sees_ever_better_schedules_and_can_stop_the_run():
    seen = []
    result = dueline.solve(hard(), on_solution=lambda found: seen.append(found.objective) or len(seen) == 3)
    assert seen[0] > seen[1] > seen[2] == result.objective
    assert_cut_short(result, "request")


@pytest.mark.slow
def test_time_left_by_a_later_objective_goes_back_to_the_first():
    model = hard()
    model.minimize("makespan", "skipped-tasks")
    assert_cut_short(out_of_time(model), "time-limit")


def test_a_search_starts_from_the_given_schedule():
    model = generators.job_shop(5, 5, seed=1)
    best = dueline.solve(model)
    assert dueline.solve(model, initial=best.schedule).history[0].objective == best.objective


def test_a_model_too_large_for_the_exact_search_still_gets_a_schedule_and_a_bound(monkeypatch):
    monkeypatch.setattr(machines, "MOST_PAIRS", 3)
    monkeypatch.setattr("dueline.search.portfolio.turns._PATIENCE_WITHOUT_PROOF", MILLISECOND)
    model = dueline.Model()
    model.add_machine("M")
    for number in range(6):
        model.add_task(number, 2, "M", family="ab"[number % 2])
    model.add_setup("M", "a", "b", 3)
    model.add_setup("M", "b", "a", 3)
    result = dueline.solve(model)
    assert (result.status, result.objective, result.bound) == ("feasible", 15, 12)


@pytest.mark.parametrize("algorithm", ["auto", "learning"])
@pytest.mark.parametrize("objective", ["makespan", "max-lateness", "late-tasks"])
def test_the_edge_of_the_range_gives_the_right_answer(algorithm, objective):
    model = dueline.Model()
    crew = model.add_resource("crew", 2**55)
    for name in "ABC":
        model.add_task(name, 2**54, release=-(2**56), due=-(2**56) + 2**54, demands={crew: 2**54})
    model.minimize(objective)
    expected = {"makespan": -(2**56) + 2**55, "max-lateness": 2**54, "late-tasks": 1}[objective]
    result = dueline.solve(model, algorithm=algorithm)
    assert (result.status, result.objective) == ("optimal", expected)


def test_what_could_overflow_is_refused_by_its_limit():
    with pytest.raises(dueline.ModelError, match=r"limit of 2\*\*56"):
        dueline.solve(dueline.single_machine(duration=[2**56] * 2))
    model = dueline.single_machine(duration=[2**42] * 2, weight=[2**20] * 2)
    model.minimize("completion")
    with pytest.raises(dueline.ModelError, match=r"limit of 2\*\*60"):
        dueline.solve(model)


@pytest.mark.slow
def test_solving_in_a_loop_does_not_grow_the_process():
    model = generators.job_shop(4, 3, seed=5)

    def megabytes_after(solves):
        for _ in range(solves):
            dueline.solve(model, algorithm="learning")
        gc.collect()
        return resident_megabytes()

    assert -megabytes_after(200) + megabytes_after(2000) < 3


def test_a_search_whose_trail_grows_too_long_ends_with_the_schedule_it_has(monkeypatch):
    monkeypatch.setattr(encoding, "MOST_EVENTS", 100)
    result = dueline.solve(generators.project(150), algorithm="learning")
    assert (result.status, result.stopped_by) == ("feasible", None)
    assert result.bound < result.objective
