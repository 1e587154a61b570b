import runpy
from itertools import product
from pathlib import Path
from random import Random

import cloudpickle
import pytest
from enumeration import optimum

import dueline
from dueline.instances import generators
from dueline.instances.random_models import random_model
from dueline.testing import Counterexample, check_propagator

EXAMPLES = {
    path.stem: runpy.run_path(str(path))
    for path in (Path(__file__).parents[3] / "examples/rules").glob("*.py")
}
Cooling = EXAMPLES["cooling"]["Cooling"]
OnGrid = EXAMPLES["shift_starts"]["StartsAtShiftChange"]
ToolChange = EXAMPLES["tool_change"]["ToolChange"]
SEARCHES = ["auto", "learning", "dichotomy", "hybrid"]


class Rule(dueline.Propagator):
    """A rule made of functions."""

    def __init__(self, tasks, propagate=None, satisfied=None):
        super().__init__(tasks)
        self.propagator, self.test = propagate, satisfied

    def propagate(self, store):
        if self.propagator:
            self.propagator(store)

    def satisfied(self, schedule):
        return self.test(schedule) if self.test else True


def press(**extra):
    model = dueline.Model()
    machine = model.add_machine("press")
    a = model.add_task("A", 3, machine, due=5, **extra)
    b = model.add_task("B", 2, machine, release=1, due=3, **extra)
    return model, a, b


def odd_sum(first, second):
    return Rule([first, second], satisfied=lambda s: (s[first].start + s[second].end) % 3 == 1)


@pytest.mark.parametrize("seed", range(40))
def test_rules_stay_exact_under_every_search(seed):
    random = Random(seed)
    model = random_model(seed, tiny=True, objective=random.choice(["makespan", "max-lateness"]))
    first, second = random.choice(model.tasks), random.choice(model.tasks)
    for task in (first, second):
        model.deadlines[task.index] = task.deadline or task.release + 15
    model.add_propagator(random.choice([Cooling(first, second, 2), OnGrid(first, 3), odd_sum(first, second)]))
    expected = optimum(model, patience=4)
    for algorithm in SEARCHES:
        result = dueline.solve(model, algorithm=algorithm)
        assert result.status == ("optimal" if expected else "infeasible")
        assert (result.objectives or None) == expected


@pytest.mark.parametrize("algorithm", SEARCHES)
def test_a_rule_may_push_far_beyond_the_natural_horizon(algorithm):
    model, a, b = press()
    model.add_propagator(Cooling(a, b, 10**12))
    result = dueline.solve(model, algorithm=algorithm)
    assert (result.status, result.objective) == ("optimal", 3 + 10**12 + 2 - 3)


def test_a_push_beyond_what_large_weights_allow_is_refused_and_not_called_infeasible():
    model = dueline.Model()
    a, b = model.add_task("A", 3, weight=10**12), model.add_task("B", 2)
    model.add_propagator(Cooling(a, b, 2 * 10**6))
    model.minimize("completion")
    with pytest.raises(dueline.RuleError, match="scale the weights down"):
        dueline.solve(model)


@pytest.mark.slow
@pytest.mark.parametrize("size", [12, 30])
def test_a_bound_that_rests_on_rules_is_not_taken_for_one_without_them(size):
    # The rule-free search once read it as a proof that there was no schedule.
    lengths = [1 + task % 9 for task in range(size)]
    model = dueline.single_machine(duration=lengths)
    for task in model.tasks:
        model.add_propagator(OnGrid(task, 5))
        model.add_propagator(Rule([task], lambda store, task=task: store.set_earliest_start(task, 1000)))
    best = 1000 + sum(-(-length // 5) * 5 for length in lengths) - 4
    result = dueline.solve(model, on_solution=lambda found: found.objective == best)
    assert result.bound <= result.objective == best


def test_a_rule_can_set_ends_and_machines():
    model = dueline.Model()
    quick, slow = model.add_machine("quick"), model.add_machine("slow")
    task = model.add_task("A", machines={quick: 2, slow: 5})
    model.add_propagator(Rule([task], lambda store: store.set_earliest_end(task, 4)))
    assert dueline.solve(model).schedule[task] == dueline.Slot(task, 2, 4, quick)
    model.add_propagator(Rule([task], lambda store: store.require(task, slow)))
    assert dueline.solve(model).schedule[task] == dueline.Slot(task, 0, 5, slow)


def test_a_rule_that_only_rejects_may_look_at_tasks_it_does_not_list():
    model, a, b = press()
    model.add_propagator(Rule([a], satisfied=lambda schedule: schedule[b].start == 7))
    result = dueline.solve(model)
    assert (result.status, result.objective) == ("optimal", 6)


def test_every_algorithm_honours_a_rule_or_refuses_it():
    model, a, b = press()
    model.add_propagator(Cooling(a, b, 4))
    for algorithm in dueline.algorithms():
        if algorithm.refusal(model) is None:
            assert dueline.solve(model, algorithm=algorithm.name).objective == 6
        else:
            with pytest.raises(dueline.UnsupportedError):
                dueline.solve(model, algorithm=algorithm.name)


@pytest.mark.parametrize(
    ("name", "best"),
    # Cooling: the housing alone takes 5 + 9 + 4, and the flange, cast second, can be milled after it.
    # Shifts: nothing but the gears is released at 0; springs at 8 and shafts at 16 end 3 late.
    # Tool: 25 of work needs three tools, so two changes.
    [("cooling", 20), ("shift_starts", 3), ("tool_change", 29)],
)
def test_examples(name, best):
    result = dueline.solve(EXAMPLES[name]["build"]())
    assert (result.status, result.objective) == ("optimal", best)


def test_statistics_cover_users_rules_and_built_in_ones():
    model = generators.job_shop(5, 4, seed=2)
    model.add_propagator(Cooling(model.tasks[3], model.tasks[4], 50))
    statistics = dueline.solve(model).statistics.propagators
    assert statistics["Cooling"].calls > 0
    assert statistics["Cooling"].prunings > 0
    assert statistics["Cooling"].seconds > 0
    assert statistics["edge-finding"].calls > 0
    assert "edge-finding" not in dueline.solve(model, disable=["edge-finding"]).statistics.propagators


@pytest.mark.parametrize(
    ("misdeed", "message"),
    [
        (lambda store, task: 1 / 0, "Rule raised ZeroDivisionError"),
        (lambda store, task: store.set_earliest_start(task, 2.5), "Rule: .* must be an integer, not 2.5"),
        (lambda store, task: store.earliest_start(press()[1]), "Rule: task 'A' belongs to another model"),
        (lambda store, task: store.fail([store.starts_from(task, 99)]), "Rule: .* facts that hold now"),
    ],
)
def test_a_faulty_rule_is_named(misdeed, message):
    model, a, _ = press()
    model.add_propagator(Rule([a], lambda store: misdeed(store, a)))
    with pytest.raises(dueline.RuleError, match=message):
        dueline.solve(model)


@pytest.mark.slow
def test_a_rule_without_a_fixpoint_is_named_or_stopped():
    model, a, _ = press()
    model.add_propagator(Rule([a], lambda store: store.set_earliest_start(a, store.earliest_start(a) + 1)))
    assert dueline.solve(model, time_limit=0.05).status == "unknown"
    with pytest.raises(dueline.RuleError, match="Rule reaches no fixpoint"):
        dueline.solve(model)


def test_a_rule_cannot_swallow_its_own_failure():
    def careless(store):
        try:
            store.set_earliest_start(a, 50)
        except Exception:
            return

    model, a, _ = press(deadline=20)
    model.add_propagator(Rule([a], careless))
    assert dueline.solve(model).status == "infeasible"


@pytest.mark.parametrize("seed", range(10))
def test_remembered_state_is_restored_and_explained(seed):
    class AtMostTwoEarly(dueline.Propagator):
        """It counts each task once, and never reads a counted one again."""

        def propagate(self, store):
            early = store.recall("early", frozenset())
            early |= {task for task in self.tasks if task not in early and store.latest_start(task) < 9}
            store.remember("early", early)
            if len(early) > 2:
                store.fail()

    random = Random(seed)
    columns = {
        key: [random.randint(1, most) for _ in range(5)] for key, most in [("duration", 3), ("due", 9)]
    }
    model = dueline.single_machine(**columns)
    model.add_propagator(AtMostTwoEarly(model.tasks))
    releases = (starts for starts in product((0, 9), repeat=5) if starts.count(0) == 2)
    best = min(dueline.solve(dueline.single_machine(**columns, release=r)).objective for r in releases)
    assert dueline.solve(model).objective == best


def test_a_rule_is_void_if_its_task_is_skipped_unless_it_asks():
    model, a, b = press(optional=True)
    model.minimize("skipped-tasks")
    model.add_propagator(Rule([a], lambda store: store.fail()))
    assert list(dueline.solve(model).schedule) == [b]

    both_or_none = Rule([a, b], lambda store: store.may_run(a) or store.forbid(b))
    both_or_none.handles_optional = True
    model.add_propagator(both_or_none)
    assert dueline.solve(model).objective == 2


def test_a_custom_branching_takes_the_decisions():
    asked = []

    def latest_first(store):
        for task in reversed(model.tasks):
            if not store.is_fixed(task):
                asked.append(task)
                return store.starts_by(task, store.earliest_start(task))
        return None

    model = generators.job_shop(3, 3, seed=1, max_duration=9)
    assert dueline.solve(model, branching=latest_first).objective == dueline.solve(model).objective
    assert asked[0] == model.tasks[-1]
    with pytest.raises(dueline.RuleError, match="already known"):
        dueline.solve(model, branching=lambda store: store.starts_from(model.tasks[0], 0))


def test_a_model_with_rules_can_be_pickled():
    model, a, b = press()
    rule = Cooling(a, b, 4)
    rule.table = {a: 1}
    model.add_propagator(rule)
    assert dueline.solve(cloudpickle.loads(cloudpickle.dumps(a)).model).objective == 6


def test_check_propagator_passes_the_examples():
    assert check_propagator(lambda tasks: Cooling(*tasks, 2), tasks=2, trials=100) is None
    assert check_propagator(lambda tasks: OnGrid(*tasks, 3), tasks=1, trials=100) is None
    assert check_propagator(lambda tasks: ToolChange(tasks, 5, 2), trials=60) is None


def test_check_propagator_reports_the_smallest_removed_solution():
    _, a, b = press()
    too_eager = Cooling(a, b, 5)
    with pytest.raises(Counterexample, match="removes a solution") as caught:
        check_propagator(too_eager, Cooling(a, b, 4).satisfied)
    assert caught.value.windows == {"A": (0, 0), "B": (7, 7)}


def test_check_propagator_reports_an_accepted_non_solution():
    _, a, b = press()
    with pytest.raises(Counterexample, match="accepts a non-solution") as caught:
        check_propagator(Cooling(a, b, 3), Cooling(a, b, 4).satisfied)
    assert caught.value.starts == {"A": 0, "B": 6}


def test_check_propagator_reports_a_reason_that_is_not_enough():
    _, a, b = press()
    baseless = Rule([a, b], lambda store: store.set_earliest_start(b, store.earliest_end(a), because=[]))
    with pytest.raises(Counterexample, match="reason that is not enough"):
        check_propagator(baseless, Cooling(a, b, 0).satisfied)


@pytest.mark.slow
def test_a_rule_on_a_long_order_list_is_proved_without_a_search():
    model = generators.lateness_l(2000, seed=1)
    twin = generators.lateness_l(2000, seed=1)
    twin.add_precedence("1", "2", lag=40)
    model.add_propagator(Cooling(model.task("1"), model.task("2"), 40))
    result = dueline.solve(model)
    assert (result.status, result.objective) == ("optimal", dueline.solve(twin).objective)


def test_a_conflict_is_explained_though_a_rule_sets_a_task_it_does_not_list():
    model = dueline.Model()
    a, b = model.add_task("A", 3), model.add_task("B", 2, deadline=6)
    model.add_task("C", 1)
    model.add_propagator(Rule([a], lambda store: store.set_earliest_start(b, store.earliest_end(a) + 4)))
    assert dueline.solve(model).conflict.tasks == ("A", "B")
