"""Circles that would move bounds lap by lap. No test has a time limit: creeping would end without a proof."""

from random import Random

import pytest
from audit import Auditor

import dueline
from dueline.engine.solver import SOLVED
from dueline.search.encoding.encoding import Encoding
from dueline.search.run import Run

FAR = 10**9


def outcome(model, algorithm="learning"):
    result = dueline.solve(model, algorithm=algorithm)
    return result.status, result.objective


@pytest.mark.parametrize("pauses", [False, True])
def test_shifts_that_never_meet(pauses):
    """B starts as A ends, but A works in [0, 5) of each 10, and B in [7, 10)."""
    model = dueline.Model()
    for name in "AB":
        model.add_task(name, 3, model.add_machine(name.lower()), pauses=pauses)
    model.add_precedence("A", "B", max_lag=0)
    model.add_break("a", 5, 10, every=10)
    model.add_break("b", 0, 7, every=10)
    model.add_task("far", 1, release=FAR)
    assert outcome(model) == ("infeasible", None)


def test_laps_end_where_a_single_break_changes_the_work():
    """Only across the break can three units of work last for five."""
    model = dueline.Model()
    model.add_task("work", 3, model.add_machine("m"), pauses=True)
    model.add_task("wait", 5)
    model.add_precedence("work", "wait", link="start-start")
    model.add_precedence("wait", "work", link="end-end")
    model.add_break("m", FAR, FAR + 2)
    assert outcome(model) == ("optimal", FAR + 3)


def test_three_long_tasks_that_must_overlap_on_a_resource_for_two():
    model = dueline.Model()
    crew = model.add_resource("crew", 2)
    for name in "ABC":
        model.add_task(name, FAR, demands={crew: 1})
    for one, other in ("AB", "BC", "AC"):
        model.add_precedence(one, other, lag=1 - FAR, max_lag=FAR - 1, link="start-start")
    assert outcome(model) == ("infeasible", None)


def test_tardiness_that_cancels_a_reward_for_waiting():
    model = dueline.Model()
    task = model.add_task("A", 3, due=7)
    model.add_task("far", 1, release=FAR)
    model.minimize({"tardiness": 1, -model.end(task): 1})
    assert outcome(model, "auto") == ("optimal", -7)


def circles(seed, far):
    """Lags and no-idle machines among calendars. A date that binds nothing makes the horizon long."""
    random, model = Random(seed), dueline.Model()
    machines = [model.add_machine(f"M{k}", no_idle=random.random() < 0.4) for k in range(3)]
    for machine in machines:
        start = random.randint(0, 11)
        model.add_break(machine, start, start + random.randint(1, 4), every=12)
        if random.random() < 0.3:
            model.add_break(machine, start + 100, start + 110)
        if random.random() < 0.3:
            model.add_setup(machine, "a", "b", random.randint(1, 3))
            model.keep_setups_outside_breaks(machine)
    for at in range(random.randint(3, 5)):
        length, pauses = random.randint(1, 6), random.random() < 0.4
        length = (length, length + 1) if random.random() < 0.2 else length
        model.add_task(str(at), length, random.choice(machines), pauses=pauses, family=random.choice("ab"))
        if at:
            lag, link = random.randint(0, 3), random.choice(("end-start", "end-start", "end-end"))
            slack = random.choice((lag, lag, lag + 1, None))
            model.add_precedence(str(random.randrange(at)), str(at), lag=lag, max_lag=slack, link=link)
    model.add_task("far", 0, release=far, weight=0)
    model.minimize("completion")
    return model


def test_a_long_horizon_changes_no_answer_of_cp_sat():
    answers = [outcome(circles(seed, FAR)) for seed in range(12)]
    assert answers == [outcome(circles(seed, 0), "cp-sat") for seed in range(12)]
    assert {status for status, _ in answers} == {"optimal", "infeasible"}


def test_each_jump_is_confirmed_by_walking_its_laps():
    jumps = 0
    for seed in range(30):
        encoding = Encoding(Run(circles(seed, 200)))
        auditor = Auditor(encoding, None, most=60)
        while encoding.solver.search(10**7) == SOLVED:
            value = encoding.store.domains.lower[encoding.cost]
            encoding.solver.assume([])
            encoding.store.require_at_most(encoding.cost, value - 1)
        jumps += auditor.checked["laps"]
    assert jumps > 0
