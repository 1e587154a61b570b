from random import Random

import pytest
from lateness_cases import all_ends, draw, least_lateness, machine, table_1_1, table_3_3

from dueline import ModelError, UnsupportedError, check, single_machine
from dueline.classic.lateness import last_job_bound, maximize_min_lateness, minimize_max_cost
from dueline.instances import generators


def capped_costs(model, seed):
    """Weighted tardiness up to a cap: flat stretches are what made the printed search loop."""
    random = Random(seed)
    shape = [(random.randint(0, 4), random.randint(1, 30)) for _ in range(model.size)]
    return lambda task, end: min(shape[task.index][0] * max(0, end - task.due), shape[task.index][1]) / 2


def test_the_bound_is_the_least_cost_of_a_last_task():
    for seed in range(200):
        model = draw("any", seed, most=5)
        cost = capped_costs(model, seed)
        lasts = [ends[-1] for ends in all_ends(model)]
        assert last_job_bound(model, cost) == min(cost(model.tasks[task], end) for task, end in lasts)
        assert last_job_bound(model) <= least_lateness(model)


def test_the_bound_with_precedences():
    for seed in range(150):
        model, random = draw("any", seed, most=5), Random(seed)
        rank = random.sample(range(model.size), model.size)
        arcs = [(a, b) for at, a in enumerate(rank) for b in rank[at + 1 :] if random.random() < 0.4]
        for a, b in arcs:
            model.add_precedence(model.names[a], model.names[b])
        lasts = [ends[-1] for ends in all_ends(model) if all(dict(ends)[a] < dict(ends)[b] for a, b in arcs)]
        assert last_job_bound(model) == min(end - model.dues[task] for task, end in lasts)


def test_the_bound_on_the_worked_examples():
    assert (last_job_bound(table_1_1()), last_job_bound(table_3_3())) == (9, -4)
    # The printed algorithm takes the greatest cost, which is 3 here and above the optimum.
    assert last_job_bound(machine((0, 1, 0), (1, 1, 0))) == 2


def test_the_search_finds_the_least_greatest_cost():
    for seed in range(200):
        model = draw("any", seed, most=5)
        cost, tasks = capped_costs(model, seed), model.tasks
        best = min(max(cost(tasks[task], end) for task, end in ends) for ends in all_ends(model))
        found = minimize_max_cost(model, cost)
        assert found.cost == found.bound == best == max(cost(t, s.end) for t, s in found.schedule.items())
        assert not check(model, found.schedule)


def test_a_cost_needs_no_due_dates():
    model = single_machine(release=[0, 1], duration=[5, 1], weight=[1, 10])
    assert minimize_max_cost(model, lambda task, end: task.weight * end).cost == 20
    with pytest.raises(UnsupportedError, match="no due date"):
        last_job_bound(model)


def test_the_search_returns_a_schedule_at_its_limit():
    found = minimize_max_cost(generators.partition(40), lambda task, end: end - task.due, time_limit=0)
    assert found.bound <= 0 < found.cost
    with pytest.raises(ModelError, match="time_limit"):
        minimize_max_cost(table_1_1(), lambda task, end: end, time_limit=-1)


def test_the_inverse_problem():
    for seed in range(200):
        model = draw("any", seed)
        schedule, value = maximize_min_lateness(model)
        assert value == max(min(end - model.dues[task] for task, end in ends) for ends in all_ends(model))
        assert value == min(slot.end - task.due for task, slot in schedule.items())
        assert value <= max(task.release + task.duration - task.due for task in model.tasks)
    assert [maximize_min_lateness(model)[1] for model in (table_1_1(), table_3_3())] == [-5, -1]
