"""Total tardiness with releases, through the nearest easy instance. Lazarev (2019), section 5.4."""

from __future__ import annotations

from collections.abc import Iterable, Iterator, Sequence
from math import inf
from statistics import median_low
from typing import TYPE_CHECKING, NamedTuple, TypeVar

from dueline.classic.admission import require, unsupported
from dueline.classic.inequalities import satisfiable
from dueline.classic.pace import Pace
from dueline.classic.tardiness import jobs as problem
from dueline.classic.tardiness.approximations import optimal_order
from dueline.instances.errors import ModelError
from dueline.instances.features import Feature
from dueline.instances.model import Model
from dueline.instances.schedule import Schedule
from dueline.search.run import Run

if TYPE_CHECKING:
    from dueline.classic.lateness import Inequality

PROBLEM = "1|r_j|sum T_j"

Time = TypeVar("Time", int, float)

_MOST_JOBS_OF_ONE_LENGTH = 20
_MOST_SPAN = 1 << 54  # a projection may double the total duration


class _Times(NamedTuple):
    releases: list[int]
    durations: list[int]
    dues: list[int]

    @classmethod
    def of(cls, model: Model, tasks: Iterable[int]) -> _Times:
        rows = [(model.releases[task], model.durations[task], model.dues[task] or 0) for task in tasks]
        return cls(*map(list, zip(*rows, strict=True)))

    def distance(self, other: _Times) -> int:
        return _distance(self, other)

    def cost(self, order: list[int]) -> int:
        time, total = min(self.releases), 0
        for job in order:
            time = max(time, self.releases[job]) + self.durations[job]
            total += max(0, time - self.dues[job])
        return total


def _distance(first: Iterable[Sequence[Time]], second: Iterable[Sequence[Time]]) -> Time:
    """Between two sets of releases, durations and due dates."""
    r, p, d = ([abs(a - b) for a, b in zip(*pair, strict=True)] for pair in zip(first, second, strict=True))
    return len(r) * (max(r) + sum(p)) + sum(d)


class NearestTimes(NamedTuple):
    """Times by task, in the model's order, and their `distance` from the model's own."""

    distance: float
    releases: list[float]
    durations: list[float]
    dues: list[float]


def refusal(model: Model) -> str | None:
    if reason := problem.refusal(model, Feature.RELEASES):
        return reason
    if len(problem.counted(model)) < model.size:
        return "the model has tasks with no due date or no weight"
    dates = [*model.releases, *(due or 0 for due in model.dues)]
    span = max(dates) - min(dates) + sum(model.durations)
    if span > _MOST_SPAN or model.size * span > 8 * _MOST_SPAN:
        return "its times are too large to be projected within 64 bits"
    return None


def tardiness_distance(first: Model, second: Model) -> int:
    """The most by which any one order's total tardiness can differ between two models of the same tasks.

    It is n max|r - r'| + n sum|p - p'| + sum|d - d'|, times the common weight. So an optimal order of one is
    within twice this of optimal for the other. Tasks are matched by name.
    """
    if sorted(first.names) != sorted(second.names) or not first.size:
        raise ModelError("the two models must have the same tasks, and at least one")
    require(refusal(first) or refusal(second), PROBLEM)
    if first.weights[0] != second.weights[0]:
        raise ModelError("the two models must have the same weights")
    theirs = _Times.of(second, map(second.index_of, first.names))
    return first.weights[0] * _Times.of(first, range(first.size)).distance(theirs)


def solve(run: Run) -> None:
    """Solve the nearest instance of each easy class, and keep the order that does best on the real one."""
    model, weight = run.model, run.model.weights[0]
    times = _Times.of(model, range(model.size))
    for near, order in _easy_optima(run, times):
        run.limits.check()
        distance = times.distance(near)
        run.offer(Schedule.from_order(model, order))
        run.limits.check()
        run.raise_bound(weight * max(0, near.cost(order) - distance))
        error = 2 * weight * distance
        run.guarantee = error if run.guarantee is None else min(run.guarantee, error)
        if run.closed:
            return


def _easy_optima(run: Run, times: _Times) -> Iterator[tuple[_Times, list[int]]]:
    r, p, d = times
    jobs, release = range(len(r)), (min(r) + max(r)) // 2
    same_r, same_p, same_d = ([value] * len(r) for value in (release, max(1, median_low(p)), median_low(d)))
    yield _Times(same_r, same_p, d), sorted(jobs, key=d.__getitem__)
    yield _Times(r, same_p, same_d), sorted(jobs, key=r.__getitem__)
    yield _Times(same_r, p, same_d), sorted(jobs, key=p.__getitem__)
    if len(r) <= _MOST_JOBS_OF_ONE_LENGTH:
        from dueline.classic.tardiness.baptiste import equal_lengths_order

        yield _Times(r, same_p, d), equal_lengths_order(r, same_p[0], d, Pace(run.limits))
    yield _Times(same_r, p, d), optimal_order(run, p, [due - release for due in d])


def nearest_times(model: Model, rows: Iterable[Inequality]) -> NearestTimes | None:
    """The times that meet these `classic.lateness.Inequality` rows at least `tardiness_distance`.

    None if no times do, which is proved exactly. The times come from a linear program, so they are
    fractional, and nearest only to within floating point.
    """
    from dueline.reference.linear import LinearProgram

    require(refusal(model) if model.size else "the model has no tasks", PROBLEM)
    size, program = model.size, LinearProgram(Pace().limits)
    shared = program.add_variable(cost=size)
    columns: dict[str, list[int]] = {"release": [], "duration": [], "due": []}
    for field, values in zip(columns, _Times.of(model, range(size)), strict=True):
        for value in values:
            time = program.add_variable(0 if field == "duration" else -inf)
            gap = (
                shared
                if field == "release"
                else program.add_variable(cost=size if field == "duration" else 1)
            )
            program.add_row({time: 1, gap: 1}, low=value)
            program.add_row({time: 1, gap: -1}, high=value)
            columns[field].append(time)
    limits: list[tuple[dict[int, int], int]] = []
    for terms, at_most in rows:
        if unknown := [field for field, _ in terms if field not in columns]:
            raise ModelError(f"an inequality may name {', '.join(columns)}, not {unknown[0]!r}")
        limits.append(({columns[f][model.index_of(task)]: c for (f, task), c in terms.items()}, at_most))
        program.add_row(limits[-1][0], high=at_most)
    if (guess := program.guess_relaxation()) is None:
        if satisfiable([*limits, *(({time: -1}, 0) for time in columns["duration"])], Pace()):
            raise unsupported("the program could not be solved in floating point", "small coefficients")
        return None
    r, p, d = ([guess[time] for time in column] for column in columns.values())
    return NearestTimes(model.weights[0] * _distance((r, p, d), _Times.of(model, range(size))), r, p, d)
