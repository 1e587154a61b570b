import random
import threading
from datetime import datetime

import pytest
from enumeration import optimum
from hypothesis import given, settings
from one_machine_cases import T, cases, fits, with_deadlines, with_dues

import dueline
from dueline.engine.limits import Limits
from dueline.instances.derive import restricted_to
from dueline.instances.generators import partition
from dueline.instances.random_models import random_model
from dueline.instances.time_scale import TimeScale
from dueline.search.explain import with_explanation
from dueline.search.explain.deletion import Suspects, Undecided
from dueline.search.run import Run


def conflict_of(model):
    conflict = dueline.solve(model).conflict
    assert conflict.minimal
    return conflict


def one_less(tasks):
    return ([task for task in tasks if task != spared] for spared in tasks)


def test_the_monographs_example():
    assert conflict_of(with_deadlines(T)).tasks == ("4", "5", "6", "7", "8")
    assert dueline.solve(with_dues(T), explain=True).bottleneck.tasks == ("4", "5", "6", "7", "8")


def test_the_core_of_the_search_is_made_minimal():
    assert conflict_of(with_deadlines([(0, 1, 2), (0, 2, 3), (1, 1, 2)])).tasks == ("2", "3")


@settings(max_examples=200)
@given(cases())
def test_one_machine_conflicts_and_bottlenecks_are_minimal(model):
    result = dueline.solve(model, explain=True)
    found = result.conflict or result.bottleneck
    lateness = None if result.conflict else result.objective - 1
    tasks = list(map(model.index_of, found.tasks))
    assert found.minimal
    assert not fits(model, lateness, tasks)
    assert all(fits(model, lateness, fewer) for fewer in one_less(tasks))


@pytest.mark.slow
def test_conflicts_of_any_model_are_minimal():
    def is_feasible(model, tasks):
        part = restricted_to(model, tasks)
        part.minimize("makespan")
        return not tasks or optimum(part) is not None

    infeasible = 0
    for seed in range(300):
        model = random_model(seed, "mixed", tiny=True)
        conflict = dueline.solve(model).conflict
        if conflict is not None:
            infeasible += 1
            tasks = list(map(model.index_of, conflict.tasks))
            assert conflict.minimal
            assert not is_feasible(model, tasks), seed
            assert all(is_feasible(model, fewer) for fewer in one_less(tasks)), seed
    assert infeasible > 20


def test_deletion_ends_minimal_even_if_dropping_a_task_can_make_things_worse():
    class Arbitrary:
        monotone = False

        def __init__(self, seed):
            self.seed = seed

        def blames(self, tasks):
            return len(tasks) == 7 or random.Random(f"{self.seed} {sorted(tasks)}").random() < 0.4

        def without(self, tasks, dropped):
            kept = set(tasks) - set(dropped)
            return kept if self.blames(kept) else None, ()

    for judge in map(Arbitrary, range(100)):
        suspects = Suspects(range(7))
        suspects.minimise(judge)
        assert judge.blames(suspects.tasks)
        assert not any(map(judge.blames, one_less(suspects.tasks)))


def test_a_set_that_is_only_blamed_is_not_reported():
    class Hasty:
        """All of 0, 1 and 2 are needed, but it blames just the first two."""

        monotone = True

        def without(self, tasks, dropped):
            return [0, 1] if {0, 1, 2} <= set(tasks) - set(dropped) else None, ()

    suspects = Suspects(range(6))
    assert not suspects.follow([0, 1], Hasty())
    suspects.minimise(Hasty())
    assert (suspects.tasks, suspects.all_needed) == ([0, 1, 2], True)


def test_a_set_is_not_called_minimal_if_a_test_was_left_open():
    class Unsure:
        monotone = True

        def without(self, tasks, dropped):
            kept = set(tasks) - set(dropped)
            if 1 not in kept:
                raise Undecided
            return kept if 0 in kept else None, ()

    suspects = Suspects(range(4))
    suspects.minimise(Unsure())
    assert (suspects.tasks, suspects.all_needed) == ([0, 1], False)


def test_a_wrong_lead_from_the_search_is_not_followed():
    model = with_deadlines([(0, 1, 9), (0, 2, 3), (0, 2, 3)])
    run = Run(model)
    run.prove_infeasible([0, 1])
    result = with_explanation(dueline.Result(model=model, status=dueline.Status.INFEASIBLE), run)
    assert (result.conflict.tasks, result.conflict.minimal) == (("2", "3"), True)


@pytest.mark.parametrize("bystanders", [0, 40])
def test_a_conflict_that_rests_on_a_rule_has_all_the_rules_tasks(bystanders):
    class FirstTwoInTurn(dueline.Propagator):
        def propagate(self, store):
            store.set_earliest_start(self.tasks[1], store.earliest_end(self.tasks[0]))

    # The rule does nothing to "third", but goes when that task does, and the other two then fit.
    model = dueline.single_machine(
        names=["first", "second", "third"], release=[7, 0, 0], duration=[3, 3, 1], deadline=[60, 8, 60]
    )
    model.add_propagator(FirstTwoInTurn(model.tasks))
    for number in range(bystanders):
        model.add_task(f"bystander {number}", 1, "machine", release=20)
    assert conflict_of(model).tasks == ("first", "second", "third")


def long_overload(size):
    durations = random.Random(0).choices(range(1, 100), k=size)
    return [(0, duration, sum(durations) - 1) for duration in durations]


def long_queue(size):
    return [(10 * job, 11, 10 * job + 9 + size) for job in range(size)]


def odd_halves(size):
    return [(0, 2, 2 * size - 1)] * (size - 1) + [(size - 1, 1, size)]


def dominoes(size):
    """Each long job is pushed over a fixed short one by the long job before it."""
    count = size // 2 - 1
    pairs = [job for at in range(0, 4 * count, 4) for job in ((at + 3, 1, at + 4), (at, 2, at + 7))]
    return [(0, 2, 3), *pairs, (4 * count, 2, 4 * count + 3)]


@pytest.mark.parametrize("family", [long_overload, long_queue, odd_halves, dominoes])
def test_a_conflict_of_all_the_jobs(family):
    small = with_deadlines(family(8))
    assert all(fits(small, tasks=fewer) for fewer in one_less(range(8)))
    assert len(conflict_of(with_deadlines(family(400))).tasks) == 400


def test_a_limit_leaves_a_set_that_is_at_fault_and_says_so():
    model, stop = partition(2000, solvable=False), threading.Event()
    model.deadlines[:] = model.dues
    stop.set()
    run = Run(model, Limits(stop=stop))
    run.prove_infeasible()
    result = with_explanation(dueline.Result(model=model, status=dueline.Status.INFEASIBLE), run)
    assert (result.conflict.minimal, len(result.conflict.tasks), result.stopped_by) == (
        False,
        2000,
        "request",
    )
    assert str(result.conflict).endswith("the search for a smaller set was cut short")


def shop():
    model = dueline.Model()
    model.add_task("idle", 1, model.add_machine("saw"))
    model.add_machine("press")
    return model


def test_one_window():
    model = dueline.single_machine(
        names="ABCF", release=[6, 0, 8, 7], duration=[7, 2, 6, 6], deadline=[23, 40, 22, 21]
    )
    assert str(conflict_of(model)) == "A, C and F need 19 units between 6 and 23, which has 17"
    model.time_scale = TimeScale(unit="h", origin=datetime(2025, 3, 3))
    assert str(conflict_of(model)) == (
        "A, C and F need 19 h between 2025-03-03 06:00 and 2025-03-03 23:00, which has 17 h"
    )


def test_a_cycle_of_any_links_under_a_huge_horizon():
    model = shop()
    model.add_task("far", 1, release=2**50)
    model.add_task("A", machines={"saw": 2, "press": 3})
    model.add_task("B", 4)
    model.add_task("C", 1)
    model.add_precedence("A", "B", link="end-end", lag=4)
    model.add_precedence("B", "C", link="start-start", lag=1)
    model.add_precedence("A", "C", link="start-start", max_lag=2)
    assert str(conflict_of(model)) == (
        "the precedences A -> B -> C -> A form a cycle: A would have to start 1 unit after itself"
    )


def test_a_chain_that_overruns():
    model = shop()
    model.add_task("A", 3, "saw", release=2)
    model.add_task("B", 4, "press", deadline=9)
    model.add_precedence("A", "B", lag=1)
    assert str(conflict_of(model)) == "the chain A -> B needs 8 units between 2 and 9, which has 7"


@pytest.mark.parametrize(
    ("demands", "deadline", "sentence"),
    [
        ([4], 9, "A needs 4 of crew, which has 3"),
        ([2, 2], 5, "A and B need 4 of crew at 1, but it has 3"),
        (
            [3, 3, 3],
            11,
            "A, B and C need 36 units of work from crew between 0 and 11, where its capacity of 3 gives 33",
        ),
        (
            [2, 2, 2],
            11,
            "A, B and C cannot be scheduled together between 0 and 11, "
            "given their windows and the capacity 3 of crew",
        ),
    ],
)
def test_a_resource(demands, deadline, sentence):
    model = shop()
    crew = model.add_resource("crew", 3)
    for name, demand in zip("ABC", demands, strict=False):
        model.add_task(name, 4, deadline=deadline, demands={crew: demand})
    assert str(conflict_of(model)) == sentence


def test_a_consumable():
    model = shop()
    steel = model.add_consumable("steel", {0: 5, 20: 9})
    for name in "AB":
        model.add_task(name, 2, deadline=12, consumes={steel: 3})
    assert str(conflict_of(model)) == "A and B need 6 of steel by 10, but its deliveries until then come to 5"


def test_a_task_that_fits_no_shift():
    model = shop()
    model.add_shifts("press", [(0, 8)], every=24)
    model.add_task("A", 9, "press")
    assert str(conflict_of(model)) == (
        "A needs 9 units in one piece, and fits no gap that the breaks of press leave from 0 on"
    )


def test_a_rule_is_named():
    class Together(dueline.Propagator):
        def propagate(self, store):
            for task, other in (self.tasks, self.tasks[::-1]):
                store.set_earliest_start(task, store.earliest_start(other))

    model = shop()
    model.add_propagator(Together([model.add_task(name, 2, "press", deadline=9) for name in "AB"]))
    conflict = conflict_of(model)
    assert conflict.tasks == ("A", "B")
    assert str(conflict).endswith("one task at a time on press and the rule Together")


def test_the_bottleneck_of_a_makespan():
    model = shop()
    for name in "AB":
        model.add_task(name, 4, "press", release=1)
    assert str(dueline.solve(model, explain=True).bottleneck) == (
        "for a makespan below 9, A and B need 8 units on press between 1 and 8, which has 7"
    )


def test_the_bottleneck_of_a_sum():
    model = with_dues([(0, 3, 3), (0, 3, 4), (0, 1, 30)])
    model.minimize("tardiness")
    bottleneck = dueline.solve(model, time_limit=3600, explain=True).bottleneck
    assert (bottleneck.tasks, bottleneck.minimal) == (("1", "2"), True)
    model.dues[1] = 6
    assert dueline.solve(model, explain=True).bottleneck.tasks == ()
