"""What a rule seems to state may lead to schedules, and must never cost one."""

import copy
import math
from datetime import timedelta

import attrs
import pytest

import dueline
from dueline.instances import generators
from dueline.instances.constraints.precedence import Link, Precedence
from dueline.propagators.user.guessing import guessed_precedences


class Follows(dueline.Propagator):
    """B starts no earlier than a function of A's end."""

    def __init__(self, tasks, function):
        super().__init__(tasks)
        self.function = function

    def propagate(self, store):
        a, b = self.tasks
        store.set_earliest_start(b, self.function(store.earliest_end(a)))


@pytest.fixture
def model():
    return dueline.single_machine(names="AB", duration=[3, 2])


@pytest.mark.parametrize(
    ("function", "lag"), [(lambda t: t + 4, 4), (lambda t: 7 + t - 9, -2), (lambda t: t, 0)]
)
def test_a_shift_is_a_precedence(model, function, lag):
    assert guessed_precedences(model, Follows(model.tasks, function)) == [Precedence(0, 1, lag)]


def test_a_latest_time_states_the_precedence_the_other_way(model):
    rule = Follows(model.tasks, None)
    rule.propagate = lambda store: store.set_latest_start(
        model.tasks[1], store.latest_start(model.tasks[0]) - 5
    )
    assert guessed_precedences(model, rule) == [Precedence(1, 0, 5, None, Link.START_START)]


@pytest.mark.parametrize(
    "function",
    [
        lambda t: t + 4 if t < 100 else 0,
        lambda t: t + len(str(t)),
        lambda t: t + [0, 1, 2, 3][t],
        lambda t: 8 * math.ceil(t / 8),
        lambda t: min(t + 4, 50),
        lambda t: 2 * t,
        lambda t: 10 - t,
        lambda t: 12,
        lambda t: 1 // 0,
    ],
)
def test_other_functions_are_not_taken_for_one(model, function):
    assert guessed_precedences(model, Follows(model.tasks, function)) == []


def catching(end):
    try:
        timedelta(minutes=end)
    except TypeError:
        return end + 30
    return end + 1


def inspecting(end):
    return end + (1 if type(end) is int else 30)


def two_faced(end):
    """A lag of 30 wherever a guess looks, and of 1 at the times of a good schedule."""
    return end + (1 if end >= 5000 else 30)


def shop_with(lag_or_function, seed, released=0):
    model = generators.job_shop(6, 6, seed=seed)
    gate = model.add_task("gate", released)
    for arc in list(model.precedences):
        pair = [model.tasks[arc.before], model.tasks[arc.after]]
        model.add_precedence(gate, pair[0])
        if callable(lag_or_function):
            model.add_propagator(Follows(pair, lag_or_function))
        else:
            model.add_precedence(*pair, lag_or_function)
    return model


@pytest.mark.parametrize("algorithm", ["auto", "learning"])
@pytest.mark.parametrize("function", [catching, inspecting, two_faced])
@pytest.mark.parametrize("seed", range(2))
def test_the_optimum_is_that_of_the_rule_on_real_times(function, algorithm, seed):
    best = dueline.solve(shop_with(1, seed, released=5000), algorithm="cp-sat").objective
    bounds = []
    result = dueline.solve(
        shop_with(function, seed, released=5000),
        algorithm=algorithm,
        on_progress=lambda progress: bounds.append(progress.bound or 0),
    )
    assert (result.status, result.objective, max(bounds)) == ("optimal", best, best)


def test_a_wrong_guess_is_made_and_makes_nothing_infeasible():
    model = dueline.Model()
    gate, a, b = model.add_task("gate", 5000), model.add_task("A", 3), model.add_task("B", 2, deadline=5006)
    model.add_precedence(gate, a)
    model.add_propagator(rule := Follows([a, b], two_faced))
    assert guessed_precedences(model, rule) == [Precedence(1, 2, 30)]
    result = dueline.solve(model)
    assert (result.status, result.objective) == ("optimal", 5006)


def test_a_rule_is_only_ever_shown_plain_integers():
    kinds = set()
    dueline.solve(shop_with(lambda end: kinds.add(type(end)) or end + 1, seed=0))
    assert kinds == {int}


@pytest.mark.parametrize("algorithm", ["auto", "learning"])
def test_a_guess_finds_a_schedule_where_the_wrong_order_would_creep(algorithm):
    model = dueline.single_machine(names="ABC", duration=[3, 2, 1], release=[1, 0, 10**12])
    model.add_propagator(Follows(model.tasks[:2], lambda end: end + 1))
    result = dueline.solve(model, algorithm=algorithm)
    assert (result.status, result.objective) == ("optimal", 10**12 + 1)


@pytest.mark.parametrize("algorithm", ["auto", "learning"])
def test_a_cycle_through_a_rule_is_infeasible_within_a_deadline(algorithm):
    model = dueline.single_machine(names="AB", duration=[3, 2], deadline=[10**9, None])
    model.add_precedence("B", "A")
    model.add_propagator(Follows(model.tasks, lambda t: t + 10**6))
    result = dueline.solve(model, algorithm=algorithm)
    assert (result.status, result.conflict.tasks) == ("infeasible", ("A", "B"))


def test_what_seems_a_cycle_may_open_later(model):
    model.add_precedence("B", "A")
    model.add_propagator(Follows(model.tasks, lambda t: t + 10 if t < 2000 else 0))
    result = dueline.solve(model)
    assert (result.status, result.schedule["A"].end) == ("optimal", 2000)


@pytest.mark.parametrize("seen_through", [lambda schedule: schedule, copy.copy, attrs.evolve])
def test_satisfied_judges_a_real_schedule(seen_through):
    class Later(dueline.Propagator):
        def propagate(self, store):
            pass

        def satisfied(self, schedule):
            if type(schedule) is not dueline.Schedule or "C" in schedule:
                return False
            first, second = seen_through(schedule).starts
            return second - first == 3

    model = dueline.single_machine(names="AB", duration=[1, 1], deadline=[9, 9])
    model.add_propagator(Later(model.tasks))
    result = dueline.solve(model)
    assert (result.status, result.objective) == ("optimal", 4)


def test_a_rule_may_loop_until_its_bounds_have_moved(model):
    class Settles(dueline.Propagator):
        def propagate(self, store):
            a, b = self.tasks
            while store.earliest_start(b) < store.earliest_end(a) + 4:
                store.set_earliest_start(b, store.earliest_end(a) + 4)

    model.add_propagator(Settles(model.tasks))
    assert dueline.solve(model).objective == 3 + 4 + 2
