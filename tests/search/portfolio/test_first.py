"""First schedules for models on which the plain rules fail."""

from itertools import pairwise
from random import Random

import pytest
from librt.random import Random as Draws

import dueline
from dueline.search.local.dispatch import first_schedule, seamless_attempts
from dueline.search.local.lists.builder import Builder
from dueline.search.local.lists.closing import GapClosing
from dueline.search.portfolio.contraction import contract_blocks
from dueline.search.run import Run


def seamless_shop(seed, size):
    """Every machine works without idling, pauses for 5 in each 60, and hands jobs on to any other."""
    random, model, planted = Random(seed), dueline.Model(), []
    for number in range(5):
        machine, time = model.add_machine(f"M{number}", no_idle=True), random.randrange(20)
        model.add_break(machine, 55, 60, every=60)
        for _ in range(size // 5):
            work, left = random.randint(2, 20), 55 - time % 60
            work += work == left
            end = time + work + 5 * (work > left)
            task = model.add_task(
                f"T{model.size}", work, machine, pauses=work > left or random.random() < 0.3
            )
            planted.append((time, end, task.name))
            time = end
    tails = []
    for start, end, name in sorted(planted):
        if (ended := [tail for tail in tails if tail[0] <= start]) and random.random() < 0.8:
            tails.remove(tail := random.choice(ended))
            model.add_precedence(tail[1], name)
        tails.append((end, name))
    assert dueline.check(model, {name: start for start, _, name in planted}) == []
    return model


@pytest.mark.parametrize("seed", [1, 2])
def test_gaps_are_closed_among_breaks(seed):
    run = Run(seamless_shop(seed, 40))
    builder = Builder(run)
    next(seamless_attempts(run, builder, 1))
    assert GapClosing(builder, Draws(seed)).advance(10**9)
    assert dueline.check(run.model, builder.schedule()) == []


def tangled_project(seed):
    """Twelve blocks. In each, two lines of tasks share a crew of two, and lags keep them near a schedule."""
    model, random = dueline.Model(), Random(seed)
    crew = model.add_resource("crew", 2)
    for _ in range(12):
        planted = []
        for _ in range(2):
            time = 0
            for _ in range(4):
                task = model.add_task(f"T{model.size}", random.randint(1, 9), demands={crew: 1})
                planted.append((time, task.name))
                time += task.duration
        random.shuffle(planted)
        for (start, one), (later, other) in pairwise(planted):
            lag = later - start
            model.add_precedence(one, other, lag=lag - 3, max_lag=lag + 3, link="start-start")
    return model


@pytest.mark.parametrize("seed", range(2))
def test_blocks_that_dispatching_fails_on_are_solved_alone(seed):
    run = Run(tangled_project(seed))
    first_schedule(run)
    assert run.best is None
    contract_blocks(run)
    assert run.best is not None and dueline.check(run.model, run.best) == []


def test_a_block_without_a_schedule_gives_none():
    run = Run(tangled_project(0))
    for other in ("T1", "T2"):
        run.model.add_precedence("T0", other, max_lag=0, link="start-start")
    contract_blocks(run)
    assert run.best is None
