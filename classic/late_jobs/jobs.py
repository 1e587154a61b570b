"""The jobs of a one-machine model whose being on time is in question."""

from collections.abc import Iterable
from math import gcd

import attrs

from dueline.classic.graphical.columns import column, job_columns
from dueline.classic.pace import Pace
from dueline.engine.limits import Limits
from dueline.engine.vectors import INFINITY
from dueline.instances.columns import single_machine
from dueline.instances.features import Feature, outside_class
from dueline.instances.horizon import refuse_overflow
from dueline.instances.model import Model
from dueline.instances.objectives import Objective
from dueline.instances.schedule import Schedule
from dueline.search.run import Run

_SHARES = 10
_COMMON_RELEASE = (Feature.ZERO_DURATIONS, Feature.UNDATED_TASKS, Feature.WEIGHTS)


def refusal(model: Model) -> str | None:
    return outside_class(model, [Objective.LATE_TASKS], (*_COMMON_RELEASE, Feature.RELEASES))


def common_release_refusal(model: Model) -> str | None:
    return outside_class(model, [Objective.LATE_TASKS], _COMMON_RELEASE)


def window_columns(
    releases: Iterable[int], durations: Iterable[int], dues: Iterable[int]
) -> tuple[list[int], list[int], list[int]]:
    p, d = job_columns(durations, dues)
    return column(releases, "releases", size=len(p)), p, d


def clashing_jobs(releases: Iterable[int], durations: Iterable[int], dues: Iterable[int]) -> list[int]:
    """The indexes of a few jobs that cannot all be on time even alone; empty if all the jobs can.

    It is the core that Carlier's (1982) branching leaves. It is small, but need not be minimal.
    """
    from dueline.search.one_machine.arrays import order_or_core

    r, p, d = window_columns(releases, durations, dues)
    refuse_overflow(single_machine(release=r, duration=p))
    return (order_or_core(r, p, d, Limits(), INFINITY)[1] or []) if p else []


@attrs.frozen
class WeightedJobs:
    """The tasks that have a weight and can be on time, by due date and then release.

    Time counts from their first release, in the largest unit that divides every release and duration.
    Weights count in `weight_unit`. `all_late` is the model's objective if no task is on time.
    """

    model: Model
    tasks: list[int]
    releases: list[int]
    durations: list[int]
    dues: list[int]
    weights: list[int]
    weight_unit: int
    all_late: int

    @classmethod
    def of(cls, model: Model, limits: Limits | None = None) -> "WeightedJobs":
        pace = Pace(limits)
        r, p, w = model.releases, model.durations, model.weights
        dated = {task: due for task, due in pace.over(enumerate(model.dues)) if due is not None and w[task]}
        tasks = [task for task, due in pace.over(dated.items()) if r[task] + p[task] <= due]
        origin = min((r[task] for task in tasks), default=0)
        unit = gcd(*(r[task] - origin for task in tasks), *(p[task] for task in tasks)) or 1
        end = max((r[task] for task in tasks), default=0) + sum(p[task] for task in tasks)
        dues = {task: (min(dated[task], end) - origin) // unit for task in pace.over(tasks)}
        tasks = pace.sorted(tasks, lambda task: (dues[task], r[task]))
        weight_unit = gcd(*(w[task] for task in tasks)) or 1
        return cls(
            model,
            tasks,
            [(r[task] - origin) // unit for task in pace.over(tasks)],
            [p[task] // unit for task in pace.over(tasks)],
            [dues[task] for task in pace.over(tasks)],
            [w[task] // weight_unit for task in pace.over(tasks)],
            weight_unit,
            sum(w[task] for task in dated),
        )

    @property
    def size(self) -> int:
        return len(self.tasks)

    def greedy_order(self, pace: Pace) -> list[int]:
        """The best of a few first fits, each among a share of the jobs that weigh most for their time."""
        by_worth = pace.sorted(range(self.size), lambda job: self.durations[job] / self.weights[job])
        shares = (by_worth[: self.size * share // _SHARES] for share in range(_SHARES, 0, -1))
        orders = (self._first_fit(pace.over(sorted(share))) for share in shares)
        return max(orders, key=lambda order: sum(self.weights[job] for job in order))

    def _first_fit(self, jobs: Iterable[int]) -> list[int]:
        time, order = 0, []
        for job in jobs:
            if (end := max(time, self.releases[job]) + self.durations[job]) <= self.dues[job]:
                time = end
                order.append(job)
        return order

    def start(self, run: Run) -> None:
        """Give the run a schedule and a bound."""
        self.offer(run, self.greedy_order(Pace(run.limits)))
        self.limit_gain(run, sum(self.weights))

    def offer(self, run: Run, on_time: Iterable[int]) -> None:
        """Run these jobs in this order, and all other tasks after them."""
        first = [self.tasks[job] for job in on_time]
        rest = sorted(set(range(self.model.size)).difference(first))
        run.offer(Schedule.from_order(self.model, first + rest))

    def limit_gain(self, run: Run, most: int) -> None:
        """No schedule better than the run's best has more than this weight on time."""
        run.raise_bound(self.all_late - self.weight_unit * max(most, self.gain(run)))

    def gain(self, run: Run) -> int:
        """The weight that the run's best schedule has on time."""
        return 0 if run.upper is None else (self.all_late - run.upper) // self.weight_unit
