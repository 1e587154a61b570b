import itertools
import math
import time
from contextlib import suppress
from types import SimpleNamespace

import pytest

import dueline
from dueline import generators
from dueline.engine import limits
from dueline.engine.limits import LimitReached, Limits, Patience
from dueline.search.portfolio import auto
from dueline.search.run import Run
from dueline.search.workers import with_workers

TA21 = {"seed": 1035939303, "machine_seed": 773961798}  # its optimum is 1642


@pytest.fixture
def ticking(monkeypatch):
    """A second passes at each look at the clock, so that no test depends on the machine's speed."""
    monkeypatch.setattr(limits, "time", SimpleNamespace(monotonic=itertools.count().__next__))


@pytest.mark.parametrize(
    "settings", [{}, {"workers": 2}, {"algorithm": "local-search"}, {"algorithm": "learning"}], ids=str
)
def test_a_gap_ends_the_run_without_a_claim_of_optimality(settings):
    result = dueline.solve(generators.taillard_job_shop(20, 20, **TA21), gap=0.25, **settings)
    assert (result.status, result.stopped_by) == ("feasible", "gap")
    assert result.bound <= 1642 <= result.objective
    assert result.gap == (result.objective - result.bound) / result.objective <= 0.25


@pytest.mark.parametrize(("settings", "cause"), [({"gap": 0.9}, "gap"), ({"patience": 0}, "patience")])
def test_cp_sat_stops_too(settings, cause):
    result = dueline.solve(generators.job_shop(14), algorithm="cp-sat", **settings)
    assert (result.status, result.stopped_by) == ("feasible", cause)


def test_a_gap_of_0_asks_for_the_proof_and_leaves_the_explanation_alone():
    model = generators.job_shop(5)
    result = dueline.solve(model, gap=0, patience=1e6, explain=True)
    assert (result.status, result.stopped_by, result.gap) == ("optimal", None, 0)
    assert result.bottleneck.minimal and result.objective == dueline.solve(model).objective


@pytest.mark.parametrize(("algorithm", "gap"), [("auto", 0.15), ("cp-sat", 0.9)])
def test_a_proved_objective_hands_the_gap_to_the_next(algorithm, gap):
    model = generators.job_shop(14)
    model.minimize("skipped-tasks", "makespan")
    result = dueline.solve(model, algorithm=algorithm, gap=gap)
    assert (result.status, result.stopped_by, result.gap) == ("feasible", "gap", 0)


@pytest.mark.parametrize(
    ("values", "bounds", "within"),
    [
        ((100, 50), (98, None), True),
        ((100, 50), (97, 50), False),
        ((100, 50), (100, None), False),
        ((100, 50), (100, 49), True),
        ((100, 50), (100, 48), False),
        ((100, 50), (100, 50), False),  # the proof is about to be reported
        ((-100, 50), (-102, None), True),
        ((0, 50), (-1, None), False),
    ],
)
def test_the_gap_is_that_of_the_first_open_objective(values, bounds, within):
    run = Run(dueline.Model(), incumbent=SimpleNamespace(values=values), lower=bounds[0])
    if bounds[1] is not None:
        run.raise_later_bound(1, bounds[1])
    assert run.is_within(0.02) == within


@pytest.mark.parametrize(("objective", "bound", "gap"), [(None, 3, None), (3, None, None), (0, -1, math.inf)])
def test_a_gap_needs_a_value_and_a_bound(objective, bound, gap):
    assert dueline.Result(model=None, status="feasible", objective=objective, bound=bound).gap == gap


@pytest.mark.parametrize("algorithm", ["auto", "local-search"])
def test_patience_counts_from_the_last_better_schedule(ticking, algorithm):
    found = []
    result = dueline.solve(
        generators.job_shop(15),
        algorithm=algorithm,
        patience=40,
        on_solution=lambda r: found.append(r.seconds),
    )
    assert (result.status, result.stopped_by) == ("feasible", "patience")
    assert 40 <= result.seconds - found[-1] < 50


def test_each_gain_renews_the_patience(ticking, monkeypatch):
    def creep(run):
        for delay in itertools.count(9, -1):
            for _ in range(10):
                run.limits.check()
            run.offer(dueline.Schedule.from_starts(run.model, [max(delay, 1), 20]))

    model = dueline.Model()
    model.add_chain([model.add_task("a", 1), model.add_task("b", 1)])
    model.minimize("completion")
    monkeypatch.setattr(auto, "_solve_one_objective", creep)
    result = dueline.solve(model, patience=40)
    assert (result.stopped_by, result.objective) == ("patience", 2 + 21) and result.seconds > 9 * 10 + 40


def test_no_patience_still_waits_for_a_first_schedule_or_a_refutation():
    assert dueline.solve(generators.plant(40), patience=0).status == "feasible"
    result = dueline.solve(dueline.single_machine(duration=[2, 2, 1], deadline=[3, 3, 9]), patience=0, gap=1)
    assert (result.status, result.stopped_by, result.conflict.minimal) == ("infeasible", None, True)


def test_patience_leaves_time_for_the_later_objectives(ticking, monkeypatch):
    def stall(run):
        turns.append(run.objective)
        while True:
            run.limits.check()

    turns, model = [], generators.job_shop(3)
    initial = dueline.solve(model).schedule
    model.minimize("completion", "makespan")
    monkeypatch.setattr(auto, "_solve_one_objective", stall)
    assert dueline.solve(model, patience=90, initial=initial).stopped_by == "patience"
    assert turns == ["completion", "makespan"]


def test_a_workers_gain_counts_while_the_parent_is_too_busy_to_take_it():
    def delayed(run, delay):
        return dueline.Schedule.from_starts(run.model, [delay])

    def worker(run):
        run.offer(delayed(run, 1))

    def busy(run):
        run.limits.patience.renewed = 0  # it ran out long ago
        while not run.limits.patience.renewed:
            time.sleep(0.001)
            run.limits.patience.has_run_out(0, 1)
        assert run.upper == 6

    run = Run(dueline.single_machine(duration=[1]), Limits())
    run.offer(delayed(run, 5))
    run.limits.patience = Patience(0)
    with suppress(LimitReached):
        with_workers(run, busy, [worker])
    assert run.upper == 2


@pytest.mark.parametrize("name", ["gap", "patience"])
@pytest.mark.parametrize("value", [-0.1, math.nan, "2%", True, [1]])
def test_a_bad_value_is_refused(name, value):
    with pytest.raises(dueline.ModelError, match=f"^{name} must be"):
        dueline.solve(dueline.Model(), **{name: value})


def test_a_gap_above_1_is_taken_for_a_percentage_and_refused():
    with pytest.raises(dueline.ModelError, match=r"0\.02 for 2%"):
        dueline.solve(dueline.Model(), gap=2)
