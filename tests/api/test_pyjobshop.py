"""PyJobShop's own OR-Tools solver is the judge throughout."""

import subprocess
import sys
from collections import Counter
from dataclasses import fields
from itertools import pairwise

import numpy as np
import pyjobshop
import pytest

import dueline
from benchmarks.pyjobshop_trials.models import random_data
from benchmarks.pyjobshop_trials.trial import BOTH_INFEASIBLE, SAME_VALUE, compare, value_in_its_own_model
from dueline.instances.formats import dumps
from dueline.search.local.scope import refusal

SEEDS = range(100)


def value(shop):
    assert compare(shop.data()) == SAME_VALUE
    return dueline.solve(dueline.from_pyjobshop(shop)).objective


def task_on(shop, resources, duration, **arguments):
    task = shop.add_task(**arguments)
    shop.add_mode(task, resources, duration)
    return task


def flow_shop(times):
    shop = pyjobshop.Model()
    machines = [shop.add_machine() for _ in times[0]]
    for row in times:
        job = shop.add_job()
        for pair in pairwise([task_on(shop, *step, job=job) for step in zip(machines, row, strict=True)]):
            shop.add_end_before_start(*pair)
    return shop


def test_random_models_have_the_value_of_its_own_solver():
    outcomes = Counter(compare(random_data(seed), 0.5) for seed in SEEDS)
    assert outcomes[SAME_VALUE] > len(SEEDS) / 2


def test_the_random_models_have_every_constraint_and_objective():
    problems = list(map(random_data, SEEDS))
    for part, kind in (("constraints", pyjobshop.Constraints), ("objective", pyjobshop.Objective)):
        for field in fields(kind):
            assert any(getattr(getattr(data, part), field.name) for data in problems), field.name


def test_the_judge_refuses_a_wrong_solution():
    data = flow_shop([[2, 3]]).data()
    solution = dueline.solve_pyjobshop(data).best
    assert value_in_its_own_model(data, solution) == 5
    solution.tasks[1].start, solution.tasks[1].end = 1, 4
    assert value_in_its_own_model(data, solution) == float("inf")


def test_plain_problems_become_plain_models():
    shop = flow_shop(np.array([[2, 3], [4, 1]]))
    crew, task = shop.add_renewable(2), shop.add_task(latest_start=9, earliest_end=5, allow_breaks=True)
    for machine in shop.resources[:2]:
        shop.add_mode(task, [crew, machine], 3, [1, 0])
    shop.add_setup_time(shop.resources[0], *shop.tasks[0:3:2], 1)
    model = dueline.from_pyjobshop(shop)
    assert refusal(model) is None and model.size == 5 and model.objectives == ("makespan",)
    assert (model.releases[4], model.deadlines[4], model.alternatives[4]) == (2, 12, ((0, 3), (1, 3)))


def test_a_permutation_flow_shop_keeps_one_order_of_its_jobs():
    shop = flow_shop([[1, 4, 4, 1], [4, 1, 1, 4], [1, 0, 1, 1]])
    free = value(shop)
    for pair in pairwise(shop.resources):
        shop.add_same_sequence(*pair)
    assert value(shop) > free
    assert '"same_orders"' in dumps(dueline.from_pyjobshop(shop))


def test_names_are_kept_where_they_are_unique():
    shop = pyjobshop.Model()
    for name in ("cut", "", "T1", "weld", "weld"):
        task_on(shop, [], 1, name=name)
    assert dueline.from_pyjobshop(shop).names == ["cut", "T1'", "T1", "weld 3", "weld 4"]


@pytest.mark.parametrize(
    ("weight", "expected"),
    [("makespan", 5), ("total_tardiness", 4), ("tardy_jobs", 2), ("total_flow_time", 0)],
)
def test_an_absent_job_ends_at_its_release(weight, expected):
    shop = pyjobshop.Model()
    task_on(shop, [], 3, job=shop.add_job(2, release_date=5, due_date=3), optional=True)
    shop.set_objective(**{f"weight_{weight}": 1})
    assert value(shop) == expected


def test_an_absent_task_keeps_its_job_from_being_early():
    shop = pyjobshop.Model()
    job = shop.add_job(due_date=10, deadline=8)
    task_on(shop, [], 1, job=job, latest_end=1)
    spare = task_on(shop, [], 1, job=job, latest_end=1, optional=True)
    shop.set_objective(weight_total_earliness=1)
    assert value(shop) == 10 - 8
    shop.add_select_at_least_one([spare])
    assert value(shop) == 10 - 1


def test_tasks_of_length_0_take_setups_and_form_no_cycle():
    shop = pyjobshop.Model()
    van = shop.add_machine()
    stops = {place: task_on(shop, van, 0) for place in (0, 0.1, 0.2, 5, 9)}
    for here, one in stops.items():
        for there, other in stops.items():
            shop.add_setup_time(van, one, other, abs(int(here) - int(there)))
    shop.set_objective(weight_makespan=1, weight_total_setup_time=10)
    assert value(shop) == 9 + 90


@pytest.mark.parametrize("duration", [0, 2])
@pytest.mark.parametrize("kind", ["renewable", "consumable"])
def test_breaks_bind_a_task_that_demands_nothing(kind, duration):
    shop = pyjobshop.Model()
    task_on(shop, getattr(shop, f"add_{kind}")(1, [(0, 4)]), duration)
    assert value(shop) == 4 + duration


def test_a_solution_tells_work_breaks_and_idling_apart():
    shop = pyjobshop.Model()
    resources = [shop.add_machine([(1, 3), (7, 8)]), shop.add_renewable(1, [(2, 4)])]
    task_on(shop, resources, 2, latest_start=0, earliest_end=9, allow_idle=True, allow_breaks=True)
    assert dueline.solve_pyjobshop(shop).best.tasks == [pyjobshop.ScheduledTask(0, [0, 1], 0, 9, 4, 3)]


def test_no_weights_and_no_tasks_are_worth_0():
    shop = flow_shop([[2, 3]])
    shop.set_objective()
    assert value(shop) == value(pyjobshop.Model()) == 0


def test_the_faults_of_its_solver_are_followed_with_a_note():
    shop = flow_shop([[1, 1], [1, 1]])
    shop.add_mode(shop.tasks[2], shop.resources[0], 2)
    shop.add_same_sequence(*shop.resources)
    assert compare(shop.data()) == BOTH_INFEASIBLE
    assert "tasks1 and tasks2" in dueline.from_pyjobshop(shop).notes[0]

    shop = pyjobshop.Model()
    task = task_on(shop, shop.add_machine(), 1, optional=True, latest_end=0)
    shop.add_setup_time(shop.resources[0], task, task, 7)
    shop.set_objective(weight_total_setup_time=1)
    assert value(shop) == 7 and "to itself" in dueline.from_pyjobshop(shop).notes[0]


def test_solve_answers_as_pyjobshop_does(capsys):
    shop = flow_shop([[4, 2], [1, 5]])
    first = shop.solve(display=False, num_workers=1).best
    answer = dueline.solve_pyjobshop(shop, initial_solution=first, on_solution=lambda result: True)
    assert answer.best == first and capsys.readouterr().out == ""
    answer = dueline.solve_pyjobshop(shop, time_limit=float("inf"), display=True)
    assert (answer.status, answer.objective, answer.lower_bound) == ("Optimal", 8, 8)
    assert "objective 8" in capsys.readouterr().out
    shop.tasks[1].latest_end = 5
    answer = dueline.solve_pyjobshop(shop)
    assert (answer.status, answer.objective, answer.best.tasks) == ("Infeasible", float("inf"), [])


def test_mistakes_are_named():
    small, large = flow_shop([[2, 3]]), flow_shop([[2, 3], [1, 1]])
    result = dueline.solve(dueline.from_pyjobshop(small))
    with pytest.raises(dueline.ModelError, match="expected PyJobShop's ProblemData or Model, not a str"):
        dueline.from_pyjobshop("shop.json")
    with pytest.raises(dueline.ModelError, match="it lacks task 'T2'"):
        dueline.to_pyjobshop(result, large)
    with pytest.raises(dueline.ModelError, match="a result or a schedule first"):
        dueline.to_pyjobshop(small, result)
    with pytest.raises(dueline.ModelError, match="has 2 tasks, not 4"):
        dueline.solve_pyjobshop(large, initial_solution=dueline.to_pyjobshop(result, small))


@pytest.mark.slow
def test_the_bridge_loads_without_pyjobshop():
    code = "import sys, dueline; dueline.from_pyjobshop; assert 'pyjobshop' not in sys.modules"
    subprocess.run([sys.executable, "-c", code], check=True)
