import attrs
import numpy as np
import pytest

import dueline
from dueline import ModelError


@pytest.fixture
def model():
    model = dueline.Model()
    model.add_machine("M")
    model.add_resource("crew", 2)
    model.add_task("A", 3, "M")
    return model


@pytest.mark.parametrize(
    ("mistake", "message"),
    [
        (lambda m: m.add_task("A", 1), "already a task named 'A'"),
        (lambda m: m.add_machine("M"), "already a machine named 'M'"),
        (lambda m: m.add_task("B", -1), "duration of task 'B' must be at least 0"),
        (lambda m: m.add_task("B", 2.5), "duration of task 'B' must be an integer, not 2.5"),
        (lambda m: m.add_task("B", 1, due=True), "due date of task 'B' must be an integer"),
        (lambda m: m.add_task("B", 1, release=2**60), r"beyond the limit of 2\*\*56"),
        (lambda m: m.add_task("B", 1, "N"), "unknown machine 'N'"),
        (lambda m: m.add_task("B", 1, machines={"M": 2}), "given twice"),
        (lambda m: m.add_task("B", 1, demands={"crow": 1}), "unknown resource 'crow'"),
        (lambda m: m.add_precedence("A", "Z"), "unknown task 'Z'"),
        (lambda m: m.add_precedence("A", dueline.single_machine(duration=[1]).tasks[0]), "another model"),
        (lambda m: m.add_precedence("A", "A", 3, max_lag=2), "maximum lag .* must be at least 3"),
        (lambda m: m.add_choice(["A"]), "needs optional=True"),
        (lambda m: m.add_no_overlap(["A", "A"]), "listed twice"),
        (lambda m: m.add_break("M", 5, 5), "end of the break at 5"),
        (lambda m: m.add_shifts("M", [(0, 9), (8, 12)], every=24), "not overlap"),
        (lambda m: m.minimize("speed"), "unknown objective 'speed'"),
        (lambda m: m.add_propagator(dueline.Propagator), "not an instance"),
    ],
)
def test_a_mistake_is_refused_by_name_and_leaves_no_trace(model, mistake, message):
    with pytest.raises(ModelError, match=message):
        mistake(model)
    assert dueline.solve(model).objective == 3


def test_numpy_integers_are_taken_as_plain_ones(model):
    assert type(model.add_task("B", np.int32(4), due=np.int64(9)).duration) is int
    assert dueline.single_machine(duration=np.array([2, 3]), release=np.arange(2)).durations == [2, 3]
    with pytest.raises(ModelError, match=r"duration\[0\] must be an integer"):
        dueline.single_machine(duration=np.array([2.5]))
    with pytest.raises(ModelError, match="due has 1 values, but duration has 2"):
        dueline.single_machine(duration=[1, 2], due=[3])


def test_a_job_lends_its_dates_to_its_tasks(model):
    job = model.add_job("J", release=-4, due=1, deadline=30)
    model.add_chain([model.add_task(name, 3, job=job) for name in "BC"])
    assert (model.task("B").release, model.task("C").deadline) == (-4, 30)
    assert dueline.solve(model).objective == -4 + 6 - 1


@pytest.mark.parametrize(
    ("starts", "violation"),
    [
        ({"A": 0}, "B is not scheduled"),
        ({"A": -1, "B": 5}, "A starts at -1, before its release 0"),
        ({"A": 0, "B": 19}, "B ends at 21, after its deadline 20"),
        ({"A": 0, "B": 3}, "the lag must be at least 1"),
        ({"A": 0, "B": 2}, "A and B overlap on M at 2"),
        ({"A": 0, "B": 9}, "B runs during a break of M"),
    ],
)
def test_the_checker_says_what_is_wrong(model, starts, violation):
    model.add_precedence("A", model.add_task("B", 2, "M", deadline=20), 1)
    model.add_break("M", 10, 11)
    assert dueline.check(model, {"A": 0, "B": 4}) == []
    assert any(violation in line for line in dueline.check(model, starts))


def test_a_solved_schedule_can_be_edited_and_checked(model):
    slots = dict(dueline.solve(model).schedule)
    assert dueline.check(model, slots) == []
    slots[model.task("A")] = attrs.evolve(slots[model.task("A")], end=2)
    assert dueline.check(model, slots) == ["A runs for 2, but needs 3"]


def test_a_task_of_length_0_may_touch_but_not_sit_inside(model):
    model.add_task("Z", 0, "M")
    assert [bool(dueline.check(model, {"A": 0, "Z": at})) for at in range(4)] == [False, True, True, False]


def test_the_readable_fields_keep_their_shapes(model):
    model.add_machine("N")
    model.add_task("B", machines={"M": 2, "N": 4}, optional=True, demands={"crew": 1})
    model.add_no_overlap("AB")
    model.add_choice("B")
    model.add_setup("M", None, "A", 5)
    assert model.alternatives == {1: ((0, 2), (1, 4))} and dict(model.modes(0)) == {0: 3}
    assert (model.no_overlaps, model.choices, model.demands) == ([(0, 1)], [(1,)], [{1: 1}])
    model.pin("B", 7, "N")
    assert (model.alternatives, model.pins, model.setups) == ({}, {1: 7}, {0: {(None, 0): 5}})
