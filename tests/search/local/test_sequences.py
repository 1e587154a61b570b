from collections import Counter
from itertools import permutations, product
from random import Random as Dice

import pytest
from librt.random import Random

import dueline
from dueline import generators
from dueline.engine.vectors import INFINITY
from dueline.instances.formats.shop_variants import apply_variants
from dueline.instances.objectives import objective_value
from dueline.instances.random_plants import plant_model
from dueline.search.local.containers import Agenda
from dueline.search.local.rules.tuning import RuleSearch
from dueline.search.local.scope import refusal
from dueline.search.local.sequences.annealing import Annealer
from dueline.search.local.sequences.choosing import Timers
from dueline.search.local.sequences.loading import load
from dueline.search.presolve import lowered
from dueline.search.run import Run

pytestmark = pytest.mark.slow

MILLISECOND = 1_000_000  # of counted work


def annealer_for(model, seed=0, start=None):
    run, random = Run(model), Random(seed)
    timer = Timers(run).new(random)
    load(timer, start or dueline.Schedule.from_starts(model, list(range(model.size))))
    return Annealer(run, timer, random, False)


def rule_search_for(model, seed=0):
    run, random = Run(model), Random(seed)
    return RuleSearch(run, Timers(run).new(random, may_wait=False), frozenset(), random)


def assert_true(model, schedule, value):
    assert (faults := dueline.check(model, schedule)) == [], (model.name, faults)
    assert objective_value(schedule, model.objectives[0]) == value, model.name


def walk(model, seed, stops=12):
    """Check the states that annealing passes through, and not only its best. Count the feasible ones."""
    annealer, feasible = annealer_for(model, seed), 0
    for _ in range(stops):
        annealer.advance(MILLISECOND // 20, -INFINITY)
        if annealer.levels[0] == 0:
            annealer.timer.remember()
            assert_true(model, annealer.schedule(), annealer.levels[1])
            feasible += 1
    return feasible


def flow_line(seed, jobs=5):
    """With any mix of one order, setups, blocking, maximum lags, shifts, second machines and earliness."""
    dice, model = Dice(seed), dueline.Model(f"line {seed}")
    stages = [[model.add_machine(f"M{k}{side}") for side in "ab"[: dice.choice((1, 1, 2))]] for k in range(3)]
    ties = dice.choice(([None], ["block"], [0], [None, "block", 0, 3]))
    crew, pauses = model.add_resource("crew", 2) if dice.random() < 0.3 else None, dice.random() < 0.5
    for number in range(jobs):
        job = model.add_job(f"J{number}", release=dice.randint(-3, 9), due=dice.randint(10, 50))
        more = {"job": job, "family": dice.choice("xy"), "pauses": pauses, "demands": crew and {crew: 1}}
        tasks = [
            model.add_task(f"{number}.{k}", dice.randint(1, 6), machines=stages[k], **more) for k in range(3)
        ]
        for before, after, tie in zip(tasks, tasks[1:], dice.choices(ties, k=2), strict=False):
            if tie == "block":
                model.add_blocking(before, after)
            else:
                model.add_precedence(before, after, max_lag=tie)
    for machine in model.machines:
        for before, after in product((None, "x", "y"), "xy") if seed % 2 else ():
            model.add_setup(machine, before, after, dice.randint(0, 4))
        if seed % 3 == 0:
            model.add_shifts(machine, [(dice.randint(0, 2), 20)], every=24)
    if ties == [None] or dice.random() < 0.5:
        model.add_same_order(model.machines)
    model.minimize(dice.choice(("makespan", "tardiness", {"earliness": 1, "tardiness": 2})))
    return model


def test_every_state_on_random_plants_is_what_it_claims_to_be():
    feasible = Counter()
    for seed in range(400):
        model = lowered(plant_model(seed, always=["modes"] * (seed % 2)))
        if seed % 5 < 2 and model.has_due_dates:
            model.minimize({"earliness": 1, "tardiness": 2})
        if model.size and refusal(model) is None:
            feasible[type(annealer_for(model).timer).__name__] += walk(model, seed, 4)
    assert min(feasible[name] for name in ("ShiftingTimer", "WaitingTimer", "RebuildingTimer")) > 15


def test_every_state_on_flow_lines_is_what_it_claims_to_be():
    models = [flow_line(seed) for seed in range(150)]
    assert sum(annealer_for(model).timer.is_incremental for model in models) > 100
    assert sum(walk(model, seed) for seed, model in enumerate(models)) > 1200


@pytest.mark.parametrize("switch", ["setups", "crews", "operators"])
@pytest.mark.parametrize("pauses", [True, False])
@pytest.mark.parametrize("goal", ["tardiness", "makespan", {"earliness": 1, "tardiness": 3, "setup-time": 2}])
def test_every_state_on_plants_is_what_it_claims_to_be(switch, pauses, goal):
    model = generators.plant(14, pauses=pauses, seed=3, **{switch: True})
    model.minimize(goal)
    assert annealer_for(model).timer.is_incremental
    assert walk(model, 1, 40) == 40
    search = rule_search_for(model)
    search.advance(MILLISECOND, -INFINITY)
    assert_true(model, search.schedule(), search.value())


def chains(durations):
    model = dueline.Model()
    machines = [model.add_machine(name) for name in "AB"]
    jobs = [
        [model.add_task(f"{job}{k}", row[k], machines[k], job=f"J{job}") for k in range(2)]
        for job, row in enumerate(durations)
    ]
    return model, jobs


def test_a_maximum_lag_that_is_stated_as_a_negative_one_is_kept():
    model, jobs = chains([(1, 9), (2, 8), (1, 7), (6, 2)])
    for first, second in jobs:
        model.add_precedence(first, second)
        model.add_precedence(second, first, -7, link="start-start")
    assert walk(model, 0) > 6


def test_a_blocking_task_of_no_length_holds_its_crew():
    model, jobs = chains([(1, 9), (2, 8), (1, 7)])
    crew = model.add_resource("crew", 1)
    for first, second in jobs:
        wait = model.add_task(f"wait {first.name}", 0, job=first.job, demands={crew: 1})
        model.add_precedence(first, wait, max_lag=0)
        model.add_blocking(wait, second)
    assert walk(model, 0) > 6


def test_a_budget_that_only_modes_draw_on_is_kept():
    model = dueline.Model()
    money = model.add_consumable("money", {0: 10})
    ways = [dueline.mode(1, consumes={money: 8}), dueline.mode(5, consumes={money: 2})]
    model.add_chain([model.add_task(name, modes=ways) for name in "AB"])
    assert dueline.solve(model, algorithm="local-search").objective == 6


def test_a_far_due_date_does_not_overflow_a_weighted_maximum():
    model = dueline.single_machine(duration=[5, 4, 3], due=[10**15, 1, 2], weight=[10**4, 3, 7])
    model.minimize("max-tardiness")
    assert walk(model, 0) == 12


def test_earliness_as_a_ceiling_lets_tasks_wait_for_a_far_date():
    model = dueline.single_machine(duration=[5, 4], due=[10_000, 10_000])
    model.minimize("tardiness")
    run = Run(model, ceilings={dueline.Objective.EARLINESS: 0})
    timer = Timers(run).new(Random(0))
    load(timer, dueline.Schedule.from_starts(model, [9995, 10_000]))
    assert Annealer(run, timer, Random(0), False).value() == 4


def test_incremental_times_are_those_of_a_fresh_start():
    model = generators.plant(30, seed=1)
    annealer = annealer_for(model)
    annealer.advance(5 * MILLISECOND, -INFINITY)
    assert annealer_for(model, start=annealer.schedule()).schedule() == annealer.schedule()


def test_a_move_costs_no_more_in_a_plant_ten_times_the_size():
    def tasks_shifted(orders):
        model = dueline.Model()
        saw, lathe = model.add_machine("saw"), model.add_machine("lathe")
        for order in range(orders):
            job = model.add_job(f"J{order}", release=order // 5 * 100, due=order // 5 * 100 + 20)
            steps = (
                model.add_task(f"{order}{m.name}", 1 + order * k % 9, m, job=job)
                for k, m in ((4, saw), (7, lathe))
            )
            model.add_chain(list(steps))
        model.minimize("tardiness")
        timer = annealer_for(model).timer
        first = timer.sequences.later[model.size]
        timer.sequences.take_out(first)
        timer.sequences.put_in(first, first, model.size, 0)
        timer.sequences.take_out(2)
        timer.sequences.put_in(2, 2, model.size, 0)
        timer.begin()
        assert timer.sweep(INFINITY)
        return timer.visited.size

    assert 2 < tasks_shifted(50) == tasks_shifted(500) < 15


def test_the_rule_and_then_annealing_beat_the_grid_of_dispatches():
    from benchmarks import atc

    model = generators.plant(40, seed=4)
    search = rule_search_for(model)
    search.advance(30 * MILLISECOND, -INFINITY)
    annealer = annealer_for(model, start=search.schedule())
    annealer.advance(130 * MILLISECOND, -INFINITY)
    assert annealer.value() < search.value() < atc.solve(model).objective
    assert annealer.value() < 0.85 * atc.solve(model).objective


def test_a_long_queue_is_dispatched_from_its_front_alone():
    dice = Dice(1)
    durations = [dice.randint(1, 100) for _ in range(12_000)]
    model = dueline.single_machine(duration=durations)
    model.minimize("completion")
    search = rule_search_for(model)
    search.advance(1, -INFINITY)
    assert search.foreman.front < model.size / 3
    shortest_first = sum(duration * (model.size - at) for at, duration in enumerate(sorted(durations)))
    assert shortest_first <= search.value() < 1.01 * shortest_first


def test_waiting_reaches_the_best_times_around_a_common_due_date():
    for seed in range(5):
        dice, model = Dice(seed), dueline.Model()
        machine, jobs = model.add_machine("M"), [[dice.randint(1, 9) for _ in "pab"] for _ in range(6)]
        for at, (duration, early, late) in enumerate(jobs):
            model.add_task(str(at), duration, machine, due=100, weight=late, earliness_weight=early)
        model.minimize({"earliness": 1, "tardiness": 1})

        def cost(order, on_time):
            ends = [sum(job[0] for job in order[: at + 1]) for at in range(len(order))]
            gaps = (end - ends[on_time] for end in ends)
            return sum(max(-gap * job[1], gap * job[2]) for gap, job in zip(gaps, order, strict=True))

        annealer = annealer_for(model, seed)
        annealer.advance(20 * MILLISECOND, -INFINITY)
        assert annealer.value() == min(cost(order, at) for order in permutations(jobs) for at in range(6))


@pytest.mark.parametrize(("blocking", "setups"), [(True, False), (False, True), (True, True)])
def test_iterated_greedy_search_finds_the_best_order_with_setups_or_blocking(blocking, setups):
    from dueline.search.local.improvers import dedicated_search

    model, dice = generators.flow_shop(5, 3, seed=2), Dice(2)
    apply_variants(model, {"permutation": True, "blocking": blocking})
    for machine in model.machines if setups else ():
        tasks = [task for task in model.tasks if model.machine_of[task.index] == machine.index]
        for before, after in product([None, *tasks], tasks):
            model.add_setup(machine, before, after, dice.randint(0, 60))
    search = dedicated_search(Run(model), Random(0))()
    search.advance(2 * MILLISECOND, -INFINITY)
    assert_true(model, search.schedule(), search.value())
    assert search.value() == dueline.solve(model, algorithm="cp-sat").objective


def test_the_agenda_sorts():
    dice, agenda, waiting = Dice(0), Agenda(300), []
    for _ in range(600):
        if waiting and dice.random() < 0.5:
            assert agenda.next_time() == agenda.pop() == min(waiting)
            waiting.remove(min(waiting))
        else:
            waiting.append(dice.randint(-20, 20))
            agenda.push(waiting[-1], waiting[-1])
