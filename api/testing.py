"""Tests a rule's `propagate` against its `satisfied`, by enumeration on small random domains."""

from collections.abc import Callable, Iterator, Sequence
from itertools import product
from random import Random
from typing import cast

from dueline.instances.entities import Task
from dueline.instances.errors import ModelError
from dueline.instances.model import Model
from dueline.instances.schedule import THE_VARIABLES, Schedule, watched
from dueline.propagators.user.box_store import BoxStore, Key
from dueline.propagators.user.propagator import Propagator, call
from dueline.propagators.user.rule_store import Fact, Failure, Quantity
from dueline.propagators.user.trial_ways import Ways, described, draw_way, lookalikes, schedule_of, valuations

__all__ = ["Counterexample", "check_propagator"]

Windows = tuple[tuple[int, int], ...]
"""The (earliest, latest) start of each of the rule's tasks."""

_MOST_POINTS = 200
_POINTS_PER_REASON = 30


class Counterexample(AssertionError):
    """The smallest case found in which a rule is wrong. `windows` and `starts` are keyed by task name."""

    def __init__(
        self, rule: Propagator, fault: str, windows: Windows, starts: Sequence[int], ways: Sequence[str] = ()
    ) -> None:
        names = [task.name for task in rule.tasks]
        self.fault = fault
        self.windows = dict(zip(names, windows, strict=True))
        self.starts = dict(zip(names, starts, strict=True))
        ways = ways or [f"length {task.duration}" for task in rule.tasks]
        domains = "; ".join(
            f"{name} ({way}) starts in {low}..{high}"
            for name, way, (low, high) in zip(names, ways, windows, strict=True)
        )
        point = ", ".join(f"{name} at {start}" for name, start in self.starts.items())
        super().__init__(f"{rule.name} {fault}: {point}. Domains: {domains}")


def check_propagator(
    rule: Propagator | Callable[[list[Task]], Propagator],
    satisfied: Callable[[Schedule], bool] | None = None,
    *,
    tasks: int = 3,
    horizon: int | None = None,
    trials: int = 300,
    seed: int = 0,
) -> None:
    """Raise `Counterexample` if the rule removes a solution, accepts a non-solution or gives a false reason.

    `rule` is a propagator, or a function that makes one from a list of tasks; it then gets `tasks` new ones
    of random lengths for each trial. `satisfied` defaults to the rule's own. Starts are drawn from a task's
    release to `horizon` later; by default that is twice the tasks' total length, plus 10. Every task runs.
    One with modes, needs or a length that may vary gets any of them in each trial, and any other its shortest
    duration. Only the rule is tested: the model's other constraints play no part.
    """
    random = Random(seed)
    found = []
    for _ in range(trials):
        made = rule if isinstance(rule, Propagator) else rule(_new_tasks(random, tasks))
        subject = _Subject(made, satisfied, horizon, random)
        windows = subject.draw(random)
        if subject.fault(windows) is not None:
            found.append(subject.shrunk(windows))
            if len(found) == 10:
                break
    if found:
        raise min(found, key=lambda case: _size(tuple(case.windows.values())))


def _new_tasks(random: Random, count: int) -> list[Task]:
    model = Model()
    return [model.add_task(f"T{number + 1}", random.choice((0, 1, 1, 2, 2, 3, 4))) for number in range(count)]


def _size(windows: Windows) -> tuple[int, int]:
    return sum(high - low for low, high in windows), sum(low for low, _ in windows)


class _Subject:
    def __init__(
        self,
        rule: Propagator,
        satisfied: Callable[[Schedule], bool] | None,
        horizon: int | None,
        random: Random,
    ) -> None:
        if not rule.tasks or len(set(rule.tasks)) < len(rule.tasks):
            raise ModelError(f"rule {rule.name} must list at least one task, and each only once")
        if satisfied is None and type(rule).satisfied is Propagator.satisfied:
            raise ModelError(f"rule {rule.name} has no `satisfied` to be tested against; write or pass one")
        self.rule = rule
        self.satisfied = satisfied or rule.satisfied
        self.model = cast(Model, rule.tasks[0].model)
        self.place = {task.index: at for at, task in enumerate(rule.tasks)}
        self.ways = self._draw_ways(random)
        self.horizon = 2 * sum(way.length for way in self.ways.values()) + 10 if horizon is None else horizon
        self.valuations, self.has_all_valuations = valuations(self.model, random)

    def _draw_ways(self, random: Random) -> Ways:
        return {task: draw_way(self.model, task, random) for task in self.place}

    def draw(self, random: Random) -> Windows:
        """Crowded domains find the faults at the edges, so half the trials use only part of the horizon."""
        span = random.choice((self.horizon, random.randint(0, self.horizon) // 2))
        widest = int(_MOST_POINTS ** (1 / len(self.rule.tasks)))
        lows = [task.release + random.randint(0, span) for task in self.rule.tasks]
        return tuple((low, low + random.randint(0, min(span, widest))) for low in lows)

    def shrunk(self, windows: Windows) -> Counterexample:
        while smaller := next((other for other in self._smaller(windows) if self.fault(other)), None):
            windows = smaller
        fault = self.fault(windows)
        assert fault is not None
        return fault

    def _smaller(self, windows: Windows) -> Iterator[Windows]:
        room = [low - task.release for task, (low, _) in zip(self.rule.tasks, windows, strict=True)]
        for step in {min(room), min(1, *room)} - {0}:
            yield tuple((low - step, high - step) for low, high in windows)
        for at, (low, high) in enumerate(windows):
            narrower = [(low + 1, high), (low, high - 1)] if low < high else []
            for window in narrower + [(low - 1, high - 1)] * bool(room[at]):
                yield (*windows[:at], window, *windows[at + 1 :])

    def fault(self, windows: Windows) -> Counterexample | None:
        store, survived = self._propagated(windows)
        for starts in product(*(range(low, high + 1) for low, high in windows)):
            if self._is_solution(self.ways, starts) and not (survived and self._inside(starts, store)):
                return self._case("removes a solution", windows, self.ways, starts)
        for starts in {tuple(corner) for corner in zip(*windows, strict=True)}:
            fixed = tuple((start, start) for start in starts)
            if self._is_solution(self.ways, starts) is False and self._propagated(fixed)[1]:
                return self._case("accepts a non-solution", fixed, self.ways, starts)
        return self._false_reason(windows, store)

    def _case(self, fault: str, windows: Windows, ways: Ways, starts: Sequence[int]) -> Counterexample:
        words = [described(self.model, way) for way in ways.values()]
        return Counterexample(self.rule, fault, windows, starts, words)

    def _false_reason(self, windows: Windows, store: BoxStore) -> Counterexample | None:
        """A reason must hold outside the domains too: that is what the search learns from it."""
        random = Random(0)
        for facts, deduced in store.claims:
            for _ in range(_POINTS_PER_REASON):
                starts = [task.release + random.randint(0, self.horizon) for task in self.rule.tasks]
                ways = self._draw_ways(random)
                point = BoxStore.fixed_at(schedule_of(self.model, ways, starts, {}))
                if (
                    all(map(point.holds, facts))
                    and self._breaks(deduced, point)
                    and self._is_solution(ways, starts)
                ):
                    return self._case("gives a reason that is not enough", windows, ways, starts)
        return None

    @staticmethod
    def _breaks(deduced: Fact | None, point: BoxStore) -> bool:
        return deduced is None or not point.holds(deduced)

    def _propagated(self, windows: Windows) -> tuple[BoxStore, bool]:
        """The store at the rule's fixpoint, and whether the rule got there without failing."""

        def initial(key: Key) -> tuple[int, int]:
            task, quantity, machine = key
            if task not in self.place:
                raise ModelError(f"it reads task {self.model.names[task]!r}, which it does not list")
            if quantity is Quantity.RUNS:
                return (1, 1) if machine in (None, *self.ways[task].held) else (0, 0)
            return windows[self.place[task]]

        lengths = {task: way.length for task, way in self.ways.items()}
        store, before = BoxStore(self.model, initial, lengths), None
        try:
            while store.ranges != before:
                before = dict(store.ranges)
                call(self.rule.name, self.rule.propagate, store)
        except Failure:
            return store, False
        return store, True

    def _inside(self, starts: Sequence[int], store: BoxStore) -> bool:
        pairs = zip(self.rule.tasks, starts, strict=True)
        return all(store.earliest_start(task) <= start <= store.latest_start(task) for task, start in pairs)

    def _is_solution(self, ways: Ways, starts: Sequence[int]) -> bool | None:
        """For any mode or variable that `propagate` cannot see. None if there are too many to tell."""
        verdict: bool | None = False
        for alike in lookalikes(self.model, ways):
            for variables in self.valuations:
                consulted: set[int] = set()
                schedule = schedule_of(self.model, alike, starts, variables)
                if call(self.rule.name, self.satisfied, watched(schedule, consulted)):
                    return True
                if THE_VARIABLES not in consulted:
                    break
                verdict = False if self.has_all_valuations else None
        return verdict
