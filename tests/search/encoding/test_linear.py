"""Variables, linear constraints and linear objectives, solved."""

from itertools import pairwise, permutations, product
from random import Random

import attrs
import brute_force
import plants
import pytest

import dueline
from dueline import Model, ModelError
from dueline.instances.derive import copy_of
from dueline.instances.horizon import horizon, is_open_ended
from dueline.instances.random_plants import plant_model
from dueline.search.encoding import encoding
from dueline.validation import check_invariance

WIDE = 10**12


def two_tasks():
    model = Model()
    press = model.add_machine("press")
    return model, model.add_task("a", 3, press), model.add_task("b", 2, press)


def shop(jobs, machines, seed=1):
    """Each task can be hurried."""
    random, model, routes = Random(seed), Model(), []
    hosts = [model.add_machine(f"M{number}") for number in range(machines)]
    for job in range(jobs):
        routes.append([])
        for host in random.sample(hosts, machines):
            time = random.randint(2, 30)
            modes = [dueline.mode(time, host, name="slow"), dueline.mode(time // 2, host, name="fast")]
            routes[-1].append(model.add_task(f"{job} on {host.name}", modes=modes, job=f"J{job}"))
        model.add_chain(routes[-1])
    return model, routes


def solved(model, **settings):
    """The result of a run that may not creep."""
    found = []
    result = dueline.solve(model, on_solution=lambda _: found.append(1) or len(found) > 300, **settings)
    assert result.stopped_by is None and result.statistics.conflicts < 3000
    return result


def test_random_models_agree_with_cp_sat():
    assert plants.agree_with_cp_sat(range(16), "variables") > 2


def test_tiny_models_agree_with_enumeration():
    feasible = 0
    for seed in range(40):
        model = brute_force.boxed(plant_model(seed, tiny=True, always=["variables"]), 6)
        if brute_force.count(model) <= 600:
            best = brute_force.best_values(model)
            assert plants.values_of(dueline.solve(model)) == best, model.name
            feasible += best is not None
    assert feasible > 1


def test_random_models_survive_json_and_reordering(tmp_path):
    plants.survive_json(range(10), tmp_path, "variables")
    for seed in range(10):
        assert check_invariance(plant_model(seed, tiny=True, always=["variables"])) == []


def test_reasons_are_sound():
    assert {"linear", "gaps"} <= plants.audited(range(60), "variables")


def test_a_longer_horizon_finds_nothing_better(monkeypatch):
    models = [plant_model(seed, tiny=True, always=["variables"]) for seed in range(50)]
    models = [model for model in models if not is_open_ended(model, model.objectives)]
    found = [dueline.solve(model).objectives for model in models]
    monkeypatch.setattr(encoding, "horizon", lambda *of: 3 * abs(horizon(*of)) + 50)
    assert [dueline.solve(model, algorithm="learning").objectives for model in models] == found
    assert sum(map(bool, found)) > 8


@pytest.mark.parametrize("algorithm", ["auto", "learning", "cp-sat"])
def test_constraints_may_push_tasks_far_beyond_all_the_work(algorithm):
    model, a, b = two_tasks()
    c = model.add_task("c", 1, release=500)
    model.add(model.start(b) >= 7 * model.start(c) + 1000)
    model.add(model.start(a) >= 3 * model.start(b) + model.end(c))
    assert solved(model, algorithm=algorithm).objective == 3 * 4500 + 501 + 3
    model.add(model.start(c) >= model.start(a))
    assert solved(model, algorithm=algorithm).status == "infeasible"


@pytest.mark.parametrize("algorithm", ["auto", "learning", "cp-sat"])
@pytest.mark.parametrize("first", [(), ("skipped-tasks",)])
def test_an_objective_that_falls_for_ever_is_refused(algorithm, first):
    model, a, b = two_tasks()
    model.minimize(*first, model.start(b) - 2 * model.start(a))
    with pytest.raises(ModelError, match=r"no least value: it keeps falling as task 'a' is put off"):
        dueline.solve(model, algorithm=algorithm)
    model.add(model.end(a) <= model.start(b) + 10**6)
    model.add(model.start(b) <= 40)
    assert solved(model, algorithm=algorithm).objectives[-1] == 40 - 2 * (10**6 + 40 - 3)


@pytest.mark.parametrize("factors", [(10**9,), (10**6, 10**6)])
def test_a_schedule_beyond_the_arithmetic_is_not_called_impossible(factors):
    model = Model()
    tasks = [model.add_task(f"T{number}", 5) for number in range(len(factors) + 2)]
    model.add_precedence(*tasks[:2])
    for (before, after), factor in zip(pairwise(tasks[1:]), factors, strict=True):
        model.add(model.start(after) >= factor * model.start(before))
    with pytest.raises(ModelError, match="multiply times"):
        dueline.solve(model)


def test_a_steep_constraint_does_not_hide_a_plain_conflict():
    model = Model()
    crew = model.add_resource("crew", 2)
    a, b, c, d = (model.add_task(name, 4, demands={crew: 1}) for name in "abcd")
    for other in (b, c):
        model.add_precedence(a, other, max_lag=1, link="start-start")
    model.add(model.start(d) >= 2 * model.start(a))
    assert solved(model).conflict.tasks == ("a", "b", "c")


def test_that_refusal_does_not_wait_for_a_proof():
    model, routes = shop(12, 12)
    model.minimize({"makespan": 1, -2 * model.start(routes[0][-1]): 1})
    with pytest.raises(ModelError, match="no least value"):
        solved(model)


def test_wide_domains_take_few_solutions():
    model, a, b = two_tasks()
    x, y = model.add_integer("x", 0, WIDE), model.add_integer("y", 0, WIDE)
    model.add(3 * x + 7 * y <= 2 * WIDE + 5)
    model.minimize(-2 * x - 5 * y)
    best = max(2 * low + 5 * ((2 * WIDE + 5 - 3 * low) // 7) for low in range(7))
    assert solved(model).objective == -best
    model.add(2 * model.start(a) + x >= 3 * model.start(b) + WIDE // 10)
    model.minimize({"makespan": 3, x: 1})
    assert solved(model).objective == 3 * 5 + WIDE // 10 - 2 * 2


def test_cycles_over_wide_domains_fail_at_once():
    model, a, b = two_tasks()
    x, y, z = (model.add_integer(name, 0, WIDE) for name in "xyz")
    parity, cycle = copy_of(model), copy_of(model)
    parity.add(2 * x - 4 * y + 6 * z == 1)
    cycle.add(model.start(a) >= y)
    cycle.add(model.end(a) + x <= model.start(b))
    cycle.add(model.end(b) + z <= model.start(a) + 4)
    assert solved(parity).status == solved(cycle).status == "infeasible"


def test_the_time_in_the_shop_is_least_without_waiting():
    model, routes = shop(4, 4)
    model.add(model.start(routes[0][0]) >= WIDE)
    model.minimize(sum(model.end(route[-1]) - model.start(route[0]) for route in routes))
    assert not is_open_ended(model, model.objectives)
    assert solved(model).objective == sum(model.durations)


def test_budgets_for_hurry_and_for_waiting():
    model, routes = shop(4, 3)
    model.add(sum(task.duration * model.runs(task, mode="fast") for task in model.tasks) <= 25)
    model.add(sum(model.start(b) - model.end(a) for route in routes for a, b in pairwise(route)) <= 6)
    expected = dueline.solve(model, algorithm="cp-sat").objective
    assert dueline.solve(model).objective == dueline.solve(model, workers=2).objective == expected


def test_a_long_knapsack_has_the_value_of_its_table():
    random, model = Random(3), Model()
    items = [(model.add_boolean(f"x{i}"), random.randint(10, 99), random.randint(10, 99)) for i in range(80)]
    model.add(sum(weight * taken for taken, weight, _ in items) <= 1500)
    model.minimize(-sum(worth * taken for taken, _, worth in items))
    best = [0] * 1501
    for _, weight, worth in items:
        best[weight:] = [max(old, less + worth) for old, less in zip(best[weight:], best, strict=False)]
    assert solved(model).objective == -best[-1]


def test_an_assignment_has_the_value_of_its_best_permutation():
    random, model, places = Random(5), Model(), range(6)
    price = {pair: random.randint(1, 50) for pair in product(places, places)}
    given = {pair: model.add_boolean(str(pair)) for pair in price}
    for place in places:
        model.add(sum(given[place, other] for other in places) == 1)
        model.add(sum(given[other, place] for other in places) == 1)
    model.minimize(sum(price[pair] * given[pair] for pair in price))
    best = min(sum(map(price.get, enumerate(order))) for order in permutations(places))
    result = solved(model)
    assert result.objective == best == dueline.solve(model, initial=result.schedule).objective


def test_a_schedule_without_values_still_guides():
    model, routes = shop(4, 4)
    best = dueline.solve(model)
    finish = model.add_integer("finish", 0, 1000)
    for route in routes:
        model.add(model.end(route[-1]) <= finish)
    model.minimize(finish)
    bare = attrs.evolve(best.schedule, variables={})
    assert dueline.solve(model, initial=bare, on_solution=lambda _: True).objective == best.objective


def test_a_conflict_quotes_only_the_constraints_at_fault():
    model, a, b = two_tasks()
    x, buy = model.add_integer("x", 0, 5), model.add_boolean("buy")
    model.add(model.end(a) + 2 <= model.start(b), only_if=buy)
    model.add(model.end(a) <= 50)
    model.add(model.end(b) <= 6)
    tasks_too, alone = copy_of(model), copy_of(model)
    tasks_too.add(buy)
    assert str(dueline.solve(tasks_too).conflict).endswith(
        "the constraints end(a) + 2 <= start(b) (if buy), end(b) <= 6 and buy == 1"
    )
    alone.add(x - buy > 5)
    assert dueline.solve(alone).conflict == dueline.Conflict(
        (), True, "no schedule satisfies the constraint x > buy + 5, with x from 0 to 5"
    )


def test_a_bottleneck_survives_parts_that_have_no_least_value():
    model, a, b = two_tasks()
    model.add(model.end(a) <= model.start(b))
    model.add(model.end(b) <= 20)
    model.add_task("idle", 1)
    model.minimize(model.end(b) - 2 * model.start(a) + 100)
    result = dueline.solve(model, explain=True)
    assert result.objective == 20 - 2 * 15 + 100 and "idle" not in result.bottleneck.tasks


def test_a_cycle_through_any_added_time_of_a_sum_is_refuted():
    """The sum's one gap is the length of `hold`, but the cycle runs from `use` to its end."""
    model = dueline.Model()
    hold, use = model.add_task("hold", (0, None)), model.add_task("use", 0)
    stock = model.add_consumable("stock")
    make = model.add_task("make", 0, produces={stock: 1})
    model.add_blocking(hold, make)
    model.add_precedence(model.add_task("take", 0, consumes={stock: 1}), use)
    model.add(model.length(hold) > model.end(use))
    assert dueline.solve(model, algorithm="learning").status == "infeasible"
