"""Users' rules on tasks with modes, extras and lengths that vary, and on models with variables."""

from itertools import islice
from random import Random
from zlib import crc32

import brute_force
import pytest
from audit import Auditor
from plants import values_of

import dueline
from dueline import any_of, mode
from dueline.engine.solver import SOLVED
from dueline.instances.random_plants import plant_model
from dueline.search.encoding.encoding import Encoding
from dueline.search.run import Run
from dueline.testing import Counterexample, check_propagator
from dueline.validation.sample_rules import Apart, Gap, Rinse


class Whim(dueline.Propagator):
    """Rejects most schedules for no reason that a search could guess, by what `look` shows of them."""

    handles_optional = True

    def __init__(self, tasks, look):
        super().__init__(tasks)
        self.look = look

    def propagate(self, store):
        pass

    def satisfied(self, schedule):
        return crc32(repr(self.look(schedule, self.tasks)).encode()) % 7 < 2


def slots(schedule, tasks):
    found = map(schedule.get, tasks)
    return [slot and (slot.end, slot.mode, sorted(extra.name for extra in slot.extras)) for slot in found]


def columns(schedule, _):
    running = sorted(set(range(schedule.model.size)) - schedule.skipped)
    return [(schedule.ends[task] - schedule.starts[task], schedule.modes.get(task)) for task in running]


def variables(schedule, tasks):
    return sorted(schedule.variables.items()), slots(schedule, tasks[:1])


class Shuns(dueline.Propagator):
    """The task does not hold the machine."""

    def __init__(self, task, machine):
        super().__init__([task])
        self.machine = machine

    def propagate(self, store):
        store.forbid(self.tasks[0], self.machine)

    def satisfied(self, schedule):
        slot = schedule[self.tasks[0]]
        return self.machine not in (slot.machine, *slot.extras)


def ruled(draw):
    """Models that are small enough to enumerate, and have a schedule before they get their rule."""
    for seed in range(2000):
        model = brute_force.boxed(plant_model(seed, tiny=True, always=[draw]), 6 + seed % 3)
        if 20 < brute_force.count(model) <= 600 and dueline.solve(model).schedule:
            yield with_a_rule(model, Random(seed))


def with_a_rule(model, random):
    pair = random.sample(model.tasks, min(2, model.size))
    rules = [Whim(pair, look) for look in (slots, columns, variables)]
    rules += [Shuns(pair[0], machine) for machine in model.machines[-1:]]
    rules += [kind(*pair, 1) for kind in (Apart, Gap, Rinse) if len(pair) == 2]
    model.add_propagator(random.choice(rules))
    return model


@pytest.mark.parametrize("draw", ["modes", "variables", "blocking"])
def test_the_optimum_under_a_rule_is_that_of_enumeration(draw):
    feasible = 0
    for model in islice(ruled(draw), 16):
        best = brute_force.best_values(model)
        assert values_of(dueline.solve(model)) == best, model.name
        feasible += best is not None
    assert feasible >= 5


def test_what_is_learnt_from_a_rule_is_true():
    checked = set()
    for model in islice(ruled("modes"), 16):
        model.minimize(model.objectives[0])
        encoding = Encoding(Run(model))
        auditor = Auditor(encoding, None)
        while encoding.solver.search(10**7) == SOLVED:
            value = encoding.store.domains.lower[encoding.cost]
            assert dueline.check(model, encoding.tasks.schedule()) == [], model.name
            encoding.solver.assume([])
            encoding.store.require_at_most(encoding.cost, value - 1)
        checked |= set(auditor.checked)
    assert "Whim" in checked


@pytest.fixture
def model():
    model = dueline.Model()
    saw, *people = map(model.add_machine, ["saw", "Ann", "Bob"])
    model.add_task(
        "cut", modes=[mode(2, saw, name="quick"), mode(2, saw, name="neat")], needs=[any_of(people)]
    )
    model.add_task("soak", (1, 9))
    return model


def test_a_task_is_on_its_extras_for_the_search_and_for_the_checker(model):
    class Insists(dueline.Propagator):
        def propagate(self, store):
            store.require(self.tasks[0], model.machine("Bob"))

    model.add_propagator(Insists([model.task("cut")]))
    assert dueline.solve(model).schedule["cut"].extras == (model.machine("Bob"),)
    rows = [("cut", 0, 2, "saw", "neat", ["Ann"]), ("soak", 0, 1, None)]
    assert dueline.check(model, dueline.Schedule.from_rows(model, rows)) == ["rule Insists is broken"]
    check_propagator(Shuns(model.task("cut"), model.machine("Bob")), trials=20)


def test_a_rule_that_takes_the_least_length_for_the_length_is_found_out(model):
    class EndsLate(dueline.Propagator):
        def propagate(self, store):
            store.set_earliest_start(self.tasks[0], 6 - self.tasks[0].duration)

        def satisfied(self, schedule):
            return schedule[self.tasks[0]].end >= 6

    check_propagator(EndsLate([model.task("cut")]), trials=30)
    with pytest.raises(Counterexample, match=r"removes a solution.*soak \(length [2-5]\)"):
        check_propagator(EndsLate([model.task("soak")]), trials=30)


def test_a_rule_is_not_blamed_for_what_the_store_cannot_show(model):
    check_propagator(Whim([model.task("cut")], None), lambda plan: plan["cut"].mode == "neat", trials=20)
    with pytest.raises(Counterexample, match=r"accepts a non-solution.*with Ann"):
        check_propagator(Whim([model.task("cut")], None), lambda plan: plan["cut"].extras[0].name == "Bob")


def test_a_rule_that_rejects_one_value_of_a_variable_or_an_end_leaves_the_others(model):
    def lucky(plan):
        return plan.variables["x"] == 7 and plan["soak"].end - plan["soak"].start == 5

    model.add_integer("x", 0, 9)
    model.deadlines = [9, 9]
    rule = Whim([model.task("soak")], None)
    rule.satisfied = lucky
    model.add_propagator(rule)
    result = dueline.solve(model)
    assert (result.status, result.objective, result.schedule.variables) == ("optimal", 5, {"x": 7})
    check_propagator(rule, lambda plan: plan.variables["x"] == 7, trials=5)
