"""The built-in rules: sound by `check_propagator`, and as strong as their definitions over all subsets."""

from itertools import combinations
from random import Random

import pytest
from hypothesis import given
from hypothesis import strategies as st

import dueline
from dueline.engine.vectors import INFINITY
from dueline.instances.downtime import Break, downtime
from dueline.propagators.calendar import Calendar
from dueline.search.encoding.encoding import Encoding
from dueline.search.run import Options, Run
from dueline.testing import check_propagator

MACHINE_RULES = [
    "overload",
    "detectable-precedences",
    "edge-finding-quadratic",
    "edge-finding-tree",
    "not-first-not-last",
]


class OnArrays(dueline.Propagator):
    def __init__(self, tasks, rules):
        super().__init__(tasks)
        self.rules = rules

    def propagate(self, store):
        narrowed = dueline.narrow_windows(
            release=[store.earliest_start(task) for task in self.tasks],
            duration=[task.duration for task in self.tasks],
            deadline=[store.latest_end(task) for task in self.tasks],
            rules=self.rules,
        )
        if narrowed is None:
            store.fail()
        for task, release, deadline in zip(self.tasks, *narrowed, strict=True):
            store.set_earliest_start(task, release)
            store.set_latest_end(task, deadline)

    def satisfied(self, schedule):
        return all(a.end <= b.start or b.end <= a.start for a, b in combinations(schedule.values(), 2))


@pytest.mark.parametrize("rule", MACHINE_RULES)
def test_machine_rules_remove_no_solution(rule):
    # Only detectable precedences sees a task of length 0 inside another, so it completes the others.
    rules = [rule, "detectable-precedences"]
    assert check_propagator(lambda tasks: OnArrays(tasks, rules), tasks=4, horizon=8, trials=60) is None


class Encoded(dueline.Propagator):
    """The engine's root propagation of the model that `build` makes of the same tasks."""

    def __init__(self, tasks, build):
        super().__init__(tasks)
        self.build = build
        self.plain = build([{"name": task.name, "duration": task.duration} for task in tasks])

    def propagate(self, store):
        rows = [
            {
                "name": t.name,
                "duration": t.duration,
                "release": store.earliest_start(t),
                "deadline": store.latest_end(t),
            }
            for t in self.tasks
        ]
        model = self.build(rows)
        model.add_task("far", 0, release=100)  # keeps the horizon from cutting off schedules that idle
        encoding = Encoding(Run(model, options=Options(enabled=frozenset(["resource-overload"]))))
        if not encoding.store.propagate():
            store.fail()
        for task, (view, _) in zip(self.tasks, encoding.tasks.start[:-1], strict=True):
            store.set_earliest_start(task, encoding.store.domains.lower[view])
            store.set_latest_start(task, encoding.store.domains.upper(view))

    def satisfied(self, schedule):
        return not dueline.check(self.plain, {task.name: slot.start for task, slot in schedule.items()})


def crew(rows):
    model = dueline.Model()
    model.add_resource("crew", 4)
    for demand, row in zip([1, 2, 3], rows, strict=True):
        model.add_task(**row, demands={"crew": demand})
    return model


def steel(rows):
    model = dueline.Model()
    model.add_consumable("steel", {1: 2, 4: 2, 6: 2})
    for amount, row in zip([1, 2, 3], rows, strict=True):
        model.add_task(**row, consumes={"steel": amount})
    return model


def on_machine(rows, **options):
    model = dueline.Model()
    model.add_machine("M", **options)
    for family, row in zip("abc", rows, strict=True):
        model.add_task(**row, machine="M", family=family)
    return model


def setups(rows):
    model = on_machine(rows)
    for before, after, time in [(None, "b", 2), ("a", "c", 5), ("c", "b", 1)]:
        model.add_setup("M", before, after, time)
    return model


def breaks(rows):
    model = on_machine(rows)
    model.add_break("M", 2, 3, every=5)
    return model


@pytest.mark.parametrize("build", [crew, steel, setups, breaks, lambda rows: on_machine(rows, no_idle=True)])
def test_other_rules_remove_no_solution_and_accept_no_other(build):
    assert check_propagator(lambda tasks: Encoded(tasks, build), horizon=8, trials=40) is None


def subsets(tasks):
    return [group for size in range(1, len(tasks) + 1) for group in combinations(tasks, size)]


def earliest_end(group):
    return max(min(r for r, _, _ in part) + sum(p for _, p, _ in part) for part in subsets(group))


def deduced_release(rule, task, others):
    """The release that the rule's definition gives `task`, trying every set of the others."""
    release, length, _ = task
    for group in subsets(others):
        work, last = sum(p for _, p, _ in group), max(d for _, _, d in group)
        if rule.startswith("edge") and min(task[0], *(r for r, _, _ in group)) + work + length > last:
            release = max(release, earliest_end(group))
        if rule.startswith("detectable") and all(task[0] + length > d - p for _, p, d in group):
            release = max(release, earliest_end(group))
        if rule.startswith("not-first") and task[0] + length + work > last:
            release = max(release, min(r + p for r, p, _ in group))
    return release


WINDOWS = st.lists(
    st.tuples(st.integers(-5, 12), st.integers(0, 6), st.integers(0, 14)), min_size=1, max_size=5
)


@pytest.mark.parametrize("rule", MACHINE_RULES)
@given(WINDOWS)
def test_machine_rules_prune_all_that_their_definitions_do(rule, drawn):
    releases, lengths, deadlines = zip(*((r, p, r + p + slack) for r, p, slack in drawn), strict=True)
    narrowed = dueline.narrow_windows(release=releases, duration=lengths, deadline=deadlines, rules=[rule])
    if narrowed is None:
        assert (
            dueline.solve(
                dueline.single_machine(release=releases, duration=lengths, deadline=deadlines),
                algorithm="cp-sat",
            ).status
            == "infeasible"
        )
        return
    tasks = list(zip(narrowed[0], lengths, narrowed[1], strict=True))
    for side in (tasks, [(-d, p, -r) for r, p, d in tasks]):
        for at, task in enumerate(side):
            assert deduced_release(rule, task, side[:at] + side[at + 1 :]) == task[0]
        if rule.startswith(("overload", "edge")):
            assert all(earliest_end(group) <= max(d for _, _, d in group) for group in subsets(side))


@pytest.mark.parametrize("rule", ["edge-finding-quadratic", "edge-finding-tree"])
def test_the_books_example_of_edge_finding(rule):
    narrowed = dueline.narrow_windows(
        release=[0, 1, 1], duration=[6, 4, 3], deadline=[17, 11, 11], rules=[rule]
    )
    assert narrowed == ([8, 1, 1], [17, 11, 11])


@pytest.mark.slow
def test_the_two_edge_findings_agree_on_large_machines():
    narrowed = 0
    for seed in range(30):
        random = Random(seed)
        lengths = [random.randint(1, 20) for _ in range(70)]
        releases = [max(0, sum(lengths[:at]) - random.randint(0, 60)) for at in range(70)]
        deadlines = [sum(lengths[: at + 1]) + random.randint(0, 40) for at in range(70)]
        columns = {"release": releases, "duration": lengths, "deadline": deadlines}
        quadratic = dueline.narrow_windows(**columns, rules=["edge-finding-quadratic"])
        assert quadratic == dueline.narrow_windows(**columns, rules=["edge-finding-tree"])
        narrowed += quadratic != (releases, deadlines)
    assert narrowed > 10


@pytest.mark.parametrize("seed", range(60))
def test_calendar_arithmetic_equals_a_walk_through_time(seed):
    random = Random(seed)
    pauses = []
    for _ in range(random.randint(1, 3)):
        start, length = random.randint(-6, 12), random.randint(1, 3)
        pauses.append(Break(start, start + length, random.choice([None, 4, 6, 8])))
    calendar, length = Calendar(pauses), random.randint(1, 5)
    fits = [time for time in range(-30, 200) if not downtime(pauses, time, time + length)]
    works = [time for time in range(-30, 400) if not downtime(pauses, time, time + 1)]
    for time in range(-10, 90):
        assert calendar.next_fit(time, length) == next((fit for fit in fits if fit >= time), INFINITY)
        assert calendar.previous_fit(time, length) == max(fit for fit in fits if fit <= time)
        ahead = [instant for instant in works if instant >= time]
        assert (
            calendar.end_of_work(time, length)
            == (ahead[length - 1] if len(ahead) >= length else INFINITY) + 1
        )
        assert (
            calendar.start_of_work(time, length) == [instant for instant in works if instant < time][-length]
        )
