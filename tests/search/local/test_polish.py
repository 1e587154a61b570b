from itertools import permutations

import pytest

import dueline
from dueline import generators
from dueline.instances.objectives.changeovers import SetupTime
from dueline.search.local.earnings import Earnings


def paint_shop(count=9):
    """Every order is on time, and the due dates alternate the colours."""
    model, colours = dueline.Model(), ("red", "green", "blue")
    booth = model.add_machine("booth")
    for at in range(count):
        model.add_task(f"T{at}", 10, booth, release=at, due=10_000 + at, family=colours[at % 3])
    for before, after in permutations(colours, 2):
        model.add_setup(booth, before, after, 7)
    model.minimize("tardiness")
    return model


@pytest.mark.parametrize("algorithm", ["auto", "local-search"])
@pytest.mark.parametrize("count", [9, 90])
def test_of_equal_schedules_the_one_with_fewest_setups_is_returned(algorithm, count):
    model = paint_shop(count)
    result = dueline.solve(model, algorithm=algorithm, gap=0.001)
    assert (result.objective, SetupTime().value(model, result.schedule)) == (0, 14)


def test_a_plan_that_is_given_stays_as_it_is():
    model = paint_shop()
    plan = dueline.Schedule.from_starts(model, [20 * at for at in range(9)])
    assert dueline.solve(model, initial=plan).schedule.starts == plan.starts


@pytest.mark.parametrize("seed", range(4))
@pytest.mark.parametrize(
    "make",
    [lambda seed: generators.project(14, seed=seed), lambda seed: generators.job_shop(5, 4, seed=seed)],
)
def test_no_task_could_start_sooner_by_itself(make, seed):
    model = make(seed)
    starts = dueline.solve(model).schedule.starts
    for task in range(model.size):
        sooner = [start - (other == task) for other, start in enumerate(starts)]
        assert dueline.check(model, dueline.Schedule.from_starts(model, sooner))


def test_effort_follows_the_latest_gains_but_leaves_each_search_its_floor():
    early, late, idle = searches = [Earnings(0.1) for _ in range(3)]
    assert early.share(searches) == pytest.approx(1 / 3)
    early.record(1000, 10, 0)
    for search in searches:
        search.record(50 * (search is late), 10, 1000)
    assert late.share(searches) > 0.7 > early.share(searches) > idle.share(searches) == 0.1
    assert sum(search.share(searches) for search in searches) == pytest.approx(1)
