import random

import pytest
from librt.random import Random

import dueline
from dueline.instances.objectives import objective_value
from dueline.search.local.dispatch import first_schedule
from dueline.search.local.shop.relinking import ShopSearch
from dueline.search.run import Run

pytestmark = pytest.mark.slow


def tangled_shop(seed):
    """Alternatives, tasks of length 0 or with no machine, dates, and precedences that join and fork."""
    draw = random.Random(seed)
    model = dueline.Model()
    machines = [model.add_machine(f"M{k}") for k in range(3)]
    for k in range(14):
        hosts = {host: draw.choice((0, 0, 1, 3, 7)) for host in draw.sample(machines, draw.randint(0, 2))}
        due = draw.choice((None, draw.randint(-5, 20))) if k else 3
        release = draw.choice((-4, 0, 0, 6))
        task = model.add_task(f"T{k}", None if hosts else 2, machines=hosts or None, release=release, due=due)
        for before in draw.sample(range(k), min(k, draw.randint(0, 2))):
            model.add_precedence(f"T{before}", task, draw.choice((0, 0, 2)))
    model.minimize(draw.choice(("makespan", "max-lateness")))
    return model


def started(model):
    run = Run(model)
    first_schedule(run)
    search = ShopSearch(run, Random(0))
    search.adopt(run.best)
    return search.graph, search.tabu


def test_heads_and_tails_after_each_move_equal_those_computed_afresh():
    moves = 0
    for seed in range(120):
        model = tangled_shop(seed)
        (graph, tabu), (fresh, _) = started(model), started(model)
        for _ in range(25):
            moves += tabu.iterate()
            fresh.load(graph.order, graph.mode)
            assert list(fresh.heads.reach) == list(graph.heads.reach)
            assert list(fresh.tails.reach) == list(graph.tails.reach)
            schedule = graph.schedule()
            assert dueline.check(model, schedule) == []
            assert objective_value(schedule, model.objectives[0]) == graph.length + graph.offset
    assert moves > 1000


def test_an_estimate_is_the_longest_path_through_the_tasks_that_shift():
    graph, tabu = started(dueline.generators.flow_shop(12, 6))
    shifts = set()
    for _ in range(600):
        head, tail, duration = list(graph.heads.entry), list(graph.tails.entry), list(graph.duration)
        ends, tails = list(graph.heads.reach), list(graph.tails.reach)
        old = sorted(range(graph.size), key=graph.position.__getitem__)
        tabu.iterate()
        if not tabu.chosen.ties:
            continue
        machine = graph.model.machine_of[tabu.chosen.task]
        before, after = ([t for t in order if graph.host[t] == machine] for order in (old, graph.order))
        moved = [new for was, new in zip(before, after, strict=True) if was != new]
        time, longest = ends[graph.heads.behind[moved[0]]], 0
        for task in moved:
            time = max(time, head[task]) + duration[task]
            longest = max(longest, time + tail[task])
        assert tabu.estimate == max(longest, time + tails[graph.tails.behind[moved[-1]]])
        shifts.add(len(moved))
    assert shifts >= {2, 3, 4, 5}
