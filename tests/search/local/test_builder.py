"""The builder on the richer features: small plants against the checker, and shops too large to search."""

from random import Random

import pytest
from librt.vecs import vec
from mypy_extensions import i64

import dueline
from dueline.instances.random_plants import DRAWS, plant_model
from dueline.search.local.dispatch import attempts
from dueline.search.local.lists.builder import Builder
from dueline.search.local.scope import honours_constraints
from dueline.search.presolve import lowered
from dueline.search.run import Run


def fillings(builder, run, random):
    """By each rule, and then by lists that are ever less sensible."""
    yield from attempts(run, builder)
    for _ in range(4):
        order = list(builder.order)
        order.insert(random.randrange(len(order)), order.pop(random.randrange(len(order))))
        yield builder.build(vec[i64](order))


@pytest.mark.parametrize("draw", sorted(DRAWS.keys() - {"variables", "goals"}))
def test_a_schedule_with_no_excess_passes_the_checker(draw):
    checked = 0
    for seed in range(20):
        run = Run(lowered(plant_model(seed, always=[draw])))
        if run.model.size and honours_constraints(run.model):
            builder = Builder(run)
            for _ in fillings(builder, run, Random(seed)):
                if builder.excess == 0:
                    assert dueline.check(run.model, builder.schedule()) == [], seed
                    checked += 1
    assert checked >= 5


def test_no_task_is_turned_down_by_every_machine():
    """B would leave a gap, and its mode of length 0 is no other place for it to go."""
    model = dueline.Model()
    machine = model.add_machine("M", no_idle=True)
    model.add_task("A", 2, machine)
    model.add_task("B", (0, None), machine, release=9, latest_start=9, earliest_end=12)
    builder = Builder(run := Run(model))
    assert {builder.listed for _ in attempts(run, builder)} == {2}


def dispatched(model):
    schedule = dueline.solve(model, algorithm="dispatch").schedule
    assert schedule is not None and dueline.check(model, schedule) == []
    return schedule


def busy_shop(features):
    """Sixty jobs, each on four of six machines."""
    model, random = dueline.Model(), Random(1)
    machines = [model.add_machine(f"M{k}") for k in range(6)]
    people = [model.add_machine(f"P{k}") for k in range(4)]
    crew, pallets = model.add_resource("crew", 4), model.add_resource("pallets", 3)
    store = model.add_consumable("buffer", ceiling=4)
    for job in range(60):
        details = [{"job": job, "family": random.choice("ab")} for _ in range(4)]
        for own in details:
            own |= {"demands": {crew: 1}} if "capacity" in features else {}
            own |= {"needs": [dueline.any_of(people)]} if "one person" in features else {}
        if "store" in features:
            details[0]["produces"] = details[2]["consumes"] = {store: 2}
        hosts = random.sample(machines, 4)
        hosts[2] = hosts[0] if "consecutive" in features else hosts[2]
        tasks = [model.add_task(f"{job}.{k}", random.randint(1, 9), hosts[k], **details[k]) for k in range(4)]
        model.add_chain(tasks)
        for at in range(3 if "blocking" in features else 0):
            model.add_blocking(tasks[at], tasks[at + 1])
        if "span" in features:
            model.add_span(model.add_task(f"pallet {job}", (0, None), demands={pallets: 1}), tasks)
        if "consecutive" in features:
            model.add_consecutive(tasks[0], tasks[2])
        if "one person" in features:
            model.add_same_machine(tasks[:2], among=people)
            model.add_different_machines(tasks[1:], among=people)
    if "capacity" in features:
        model.add_capacity(crew, 1, 40, 60, every=60)
    if "one order" in features:
        model.add_same_order(machines)
    for machine in machines if "setups" in features else ():
        model.add_shifts(machine, [(0, 50)], every=60)
        model.add_setup(machine, "a", "b", 4)
        model.keep_setups_outside_breaks(machine)
    return model


@pytest.mark.parametrize("base", ["blocking", "span", "consecutive", "one order", "store", "one person"])
@pytest.mark.parametrize("further", ["blocking", "capacity", "setups"])
def test_a_busy_shop_is_dispatched(base, further):
    dispatched(busy_shop({base, further}))


def test_a_span_that_cannot_pause_keeps_its_job_within_one_shift():
    model = busy_shop(set())
    for job in range(60):
        model.add_span(model.add_task(f"visit {job}", (0, None)), [f"{job}.{k}" for k in range(4)])
    model.add_shifts(model, [(0, 50)], every=60)
    dispatched(model)


def test_a_blocking_job_waits_on_its_machine():
    model = dueline.Model()
    for name in "ABC":
        model.add_machine(name)
    model.add_task("busy", 9, "C")
    model.pin("busy", 0)
    model.add_task("first", 2, "A", latest_start=0)
    model.add_task("second", 2, "B")
    model.add_task("third", 2, "C")
    model.add_blocking("first", "second")
    model.add_blocking("second", "third")
    schedule = dispatched(model)
    assert (schedule.starts, schedule.ends) == ([0, 0, 2, 9], [9, 2, 9, 11])


def test_an_oven_is_filled_and_its_longest_task_sets_the_time():
    model = dueline.Model()
    oven = model.add_machine("oven", batch=3)
    for at, length in enumerate([2, 5, 3, 4, 4, 4]):
        model.add_task(str(at), (length, None), oven, family="ab"[at // 3], due=at)
    model.minimize("max-lateness")
    assert dispatched(model).ends == [5, 5, 5, 9, 9, 9]


def test_choices_that_greed_gets_wrong_are_left_to_the_engine():
    model = dueline.Model()
    for name in "ABC":
        model.add_machine(name)
    model.add_task("long", machines={"A": 8, "C": 9})
    model.add_task("one", machines={"A": 1, "B": 1})
    model.add_task("other", machines={"A": 1, "B": 1})
    model.add_different_machines(model.tasks)
    assert dispatched(model).machines[0] == 2


@pytest.mark.parametrize("crews", [False, True])
def test_tasks_that_pause_overnight_are_dispatched_to_people_on_single_shifts(crews):
    dispatched(dueline.generators.plant(40, operators=True, crews=crews))
