import math

import pytest

import dueline
from dueline.instances.entities import Link, Precedence
from dueline.propagators.tracing import stated_precedences


class Follows(dueline.Propagator):
    """B starts no earlier than a function of A's end."""

    def __init__(self, model, function):
        super().__init__(model.tasks)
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
    assert stated_precedences(model, Follows(model, function)) == [Precedence(0, 1, lag)]


def test_a_latest_time_states_the_precedence_the_other_way(model):
    rule = Follows(model, None)
    rule.propagate = lambda store: store.set_latest_start(
        model.tasks[1], store.latest_start(model.tasks[0]) - 5
    )
    assert stated_precedences(model, rule) == [Precedence(1, 0, 5, None, Link.START_START)]


@pytest.mark.parametrize(
    "function",
    [
        lambda t: t + 4 if t < 100 else 0,
        lambda t: t + 4 if t else 0,
        lambda t: t + 4 if t in {3} else 0,
        lambda t: t + 4 if t == 3 else 0,
        lambda t: t + 4 if isinstance(t, int) else t + 9,
        lambda t: t + len(str(t)),
        lambda t: t + len(f"{t:d}"),
        lambda t: t + t.bit_length(),
        lambda t: t + [0, 1, 2, 3][t],
        lambda t: t + math.floor(t),
        lambda t: t + -t % 8,
        lambda t: min(t + 4, 50),
        lambda t: t + t,
        lambda t: 2 * t,
        lambda t: 10 - t,
        lambda t: 12,
        lambda t: 1 // 0,
    ],
)
def test_a_rule_that_looks_at_a_time_states_none(model, function):
    assert stated_precedences(model, Follows(model, function)) == []


@pytest.mark.parametrize("algorithm", ["auto", "learning"])
def test_a_cycle_through_a_rule_is_infeasible_whatever_the_horizon(model, algorithm):
    model.add_precedence("B", "A")
    model.add_propagator(Follows(model, lambda t: t + 10**6))
    result = dueline.solve(model, algorithm=algorithm)
    assert (result.status, result.conflict.tasks) == ("infeasible", ("A", "B"))
