"""Writing linear expressions: their values, what is refused, and what the checker and JSON make of them."""

import io
import json
import operator
import pickle

import attrs
import numpy as np
import pytest

import dueline
from dueline import Model, ModelError, Schedule
from dueline.instances.constraints.side_constraints import SideConstraints
from dueline.instances.derive import restricted_to
from dueline.instances.formats.json_instance import instance_record
from dueline.instances.horizon import horizon, is_open_ended
from dueline.instances.result import Result, Status


@pytest.fixture
def model():
    model = Model()
    press, _ = model.add_machine("press"), model.add_machine("ann")
    model.add_task("a", 3, press, needs=["ann"])
    model.add_task("b", modes=[dueline.mode(2, press, name="fast"), dueline.mode(5, name="slow")])
    model.add_task("c", (1, 9), optional=True)
    model.add_integer("x", -5, 9)
    model.add_integer("y", 0, 9)
    model.add_boolean("buy")
    return model


def plan(model, **values):
    schedule = Schedule.from_rows(model, [("a", 4, 7, "press"), ("b", 1, 3, "press", "fast")])
    return attrs.evolve(schedule, variables=values)


def test_values_of_expressions(model):
    x, y, buy = model.variables
    value = Result(model=model, status=Status.FEASIBLE, schedule=plan(model, x=-2, y=7, buy=1)).value
    assert value(3 * x - y * 2 + 10 - (1 - x) + +x - -y) == -6 - 14 + 10 - 3 - 2 + 7
    assert value(np.int64(3) * x + np.int32(4) - y * np.int8(2)) == -6 + 4 - 14
    assert value(np.array([2, 3]) @ np.array([x, y])) == 17
    assert [value(one) for one in (buy, ~buy, ~~buy, "y", sum([]), True * y)] == [1, 0, 1, 7, 0, 7]
    assert [value(read("a")) for read in (model.start, model.end, model.length, model.runs)] == [4, 7, 3, 1]
    assert [value(read("c")) for read in (model.start, model.end, model.length, model.runs)] == [0] * 4
    assert [value(model.runs(*where)) for where in (("a", "ann"), ("b", "ann"), ("b", "press"))] == [1, 0, 1]
    assert [value(model.runs("b", mode=name)) for name in ("fast", "slow")] == [1, 0]


def test_sums_that_share_their_terms_stay_apart_and_are_not_copied():
    model = Model()
    xs = [model.add_boolean(f"x{i}") for i in range(20)]
    base = sum(xs[:15])
    first, second, doubled = base + xs[15], base - xs[16], base + base
    assert first._terms is base._terms
    schedule = Schedule(model, [], [], [], variables={x.name: 1 for x in xs})
    value = Result(model=model, status=Status.FEASIBLE, schedule=schedule).value
    assert [value(one) for one in (base, first, second, doubled, first + second)] == [15, 16, 14, 30, 30]


MISTAKES = {
    "product of two variables": lambda m, x, y: x * y,
    "takes integers, not 0.5": lambda m, x, y: 0.5 * x,
    "takes integers, not 2.0": lambda m, x, y: x <= 2.0,
    "takes integers, not '3'": lambda m, x, y: x == "3",
    "use model.start": lambda m, x, y: x + m.task("a"),
    "can only be added": lambda m, x, y: x / 2,
    "x - y <= 0 is neither": lambda m, x, y: 1 if x <= y else 0,
    "x - y == 0 is neither": lambda m, x, y: bool(x == y),
    "x >= 0 is neither": lambda m, x, y: m.add(0 <= x <= 5),
    "no value before the solve": lambda m, x, y: not m.runs("c"),
    "negates a Boolean": lambda m, x, y: ~x,
    "only_if takes Booleans": lambda m, x, y: m.add(x <= 1, only_if=[m.runs("c"), y]),
    "not y - 1 <= 0": lambda m, x, y: m.add(x <= 1, only_if=y <= 1),
    "takes a comparison": lambda m, x, y: m.add(x + y),
    "z belongs to another model": lambda m, x, y: x + Model().add_boolean("z"),
    "w belongs to another model": lambda m, x, y: m.add(x <= 1, only_if=Model().add_boolean("w")),
    "v belongs to another model": lambda m, x, y: m.minimize(Model().add_boolean("v")),
    "'q' belongs to another model": lambda m, x, y: m.start(Model().add_task("q", 1)),
    "its modes are fast and slow": lambda m, x, y: m.runs("b", mode="quick"),
    "already a variable named 'x'": lambda m, x, y: m.add_boolean("x"),
    "must be at least 3, not 2": lambda m, x, y: m.add_integer("z", 3, 2),
    "must be an integer, not None": lambda m, x, y: m.add_integer("z", 0, None),
    "this constraint can come to": lambda m, x, y: m.add(2**58 * y <= 1),
    r"beyond the limit of 2\*\*60": lambda m, x, y: m.add(2**59 * m.end("a") <= 1),
    "this objective can come to": lambda m, x, y: m.minimize(x + 2**61),
}


@pytest.mark.parametrize("message", MISTAKES)
def test_a_mistake_is_refused_and_leaves_no_trace(model, message):
    before = instance_record(model)
    with pytest.raises(ModelError, match=message):
        MISTAKES[message](model, *model.variables[:2])
    assert instance_record(model) == before


def test_a_sum_that_overflows_only_over_the_horizon_is_refused_before_the_search(model):
    model.add(2**40 * model.start("a") <= 5)
    model.add_task("long", 2**30)
    with pytest.raises(ModelError, match="terms of a linear constraint"):
        dueline.solve(model)


@pytest.mark.parametrize(
    "compare", [getattr(operator, name) for name in ("lt", "le", "eq", "ne", "ge", "gt")]
)
def test_the_checker_compares_as_python_does(model, compare):
    x, y, buy = model.variables
    model.add(compare(np.int64(1) + x, model.start("a") - y), only_if=~buy)
    for number in (0, 1, 2):
        assert (dueline.check(model, plan(model, x=number, y=2, buy=0)) == []) == compare(1 + number, 2)
        assert dueline.check(model, plan(model, x=number, y=2, buy=1)) == []


def test_the_words_of_the_checker(model):
    x, _, buy = model.variables
    model.add(model.end("a") + 2 <= model.start("b") + x, only_if=[buy, ~model.runs("c")])
    model.add(model.start("c") >= 50)
    model.add(model.length("c") >= 1)
    short = "length(c) >= 1 does not hold: length(c) is 0"
    assert dueline.check(model, plan(model, x=3, y=10, buy=1)) == [
        "y is 10, but must be an integer from 0 to 9",
        "end(a) + 2 <= start(b) + x (if buy and not runs(c)) does not hold: "
        "end(a) is 7, start(b) is 1 and x is 3",
        short,
    ]
    assert dueline.check(model, plan(model, y=1)) == [
        "the schedule has no value for the variables x and buy",
        short,
    ]


def test_a_reward_for_starting_late_ends_at_any_plain_limit(model):
    model.add_precedence("a", "b")
    model.minimize(-model.start("a"))
    assert is_open_ended(model, model.objectives)
    model.add(2 * model.start("b") <= 1000 + model.variable("x"))
    assert not is_open_ended(model, model.objectives)
    assert dueline.solve(model).objective == -(1009 // 2 - 3)


def test_a_part_keeps_what_names_only_its_tasks(model):
    x, y, _ = model.variables
    for constraint in (model.end("a") <= x, model.end("b") >= x + 20, x >= y + 8):
        model.add(constraint)
    model.minimize(model.end("b") - model.end("a"))
    part = pickle.loads(pickle.dumps(restricted_to(model, [2, 1])))
    assert len(part.constraints.table(SideConstraints).rows) == 2
    assert dueline.solve(part).objective == 28


def test_json_keeps_a_mode_that_a_pin_took_away(model):
    model.add(model.runs("b", mode="slow") + model.variable("buy") == 1)
    model.minimize({"makespan": 2, 7 * model.variable("buy") + 1: 3})
    model.pin("b", 0, mode="fast")
    again = dueline.read(io.StringIO(json.dumps(instance_record(model))), format="json")
    assert dueline.solve(again).objective == 2 * 5 + 3 * 8


@pytest.mark.parametrize(
    ("change", "message"),
    [
        ({"terms": [{"variable": "z"}]}, "unknown variable 'z'"),
        ({"terms": [{"start": "a", "end": "a"}]}, "exactly one of the keys"),
        ({"terms": [{"start": "a", "machine": "press"}]}, "unknown key 'machine'"),
        ({"terms": [{"start": "a", "factor": 1.5}]}, "a factor must be an integer"),
        ({"is": "=<"}, "must be one of <="),
        ({"value": 2**70}, "beyond the limit"),
        ({"only_if": [{"variable": "x"}]}, "x is none"),
    ],
)
def test_a_faulty_entry_is_refused_with_its_place(model, change, message):
    document = instance_record(model) | {"linear": [{"terms": [], "is": "<=", "value": 0} | change]}
    with pytest.raises(dueline.InputError, match=rf"linear\[0\].*{message}"):
        dueline.read(io.StringIO(json.dumps(document)), format="json")


@pytest.mark.parametrize(
    ("constraint", "end"),
    [
        (lambda m, x: 5 * m.end("a") + m.length("c") <= 1000 + x, 9),
        (lambda m, x: m.start("a") >= 1000 + x, 1009 + 9),
        (lambda m, x: 2 * m.start("a") >= 2 * m.start("b") + 100 + x, 55 + 9),
        (lambda m, x: m.length("c") >= x, 9 + 9),
        (lambda m, x: m.start("a") >= 3 * m.start("b"), None),
        (lambda m, x: m.start("a") >= m.start("b") + m.start("c"), None),
    ],
)
def test_the_horizon_grows_by_what_a_constraint_can_ask(model, constraint, end):
    model.add(constraint(model, model.variable("x")))
    assert (None if is_open_ended(model, ()) else horizon(model)) == end
