"""From a one-machine model to a `OneMachineProblem`, and from an order back to a schedule."""

from typing import final

from librt.vecs import append, vec
from mypy_extensions import i64

from dueline.engine.vectors import INFINITY, filled, identity
from dueline.instances.constraint import start_windows
from dueline.instances.model import Model
from dueline.instances.schedule import Schedule
from dueline.search.one_machine.components import components
from dueline.search.one_machine.effort import Effort
from dueline.search.one_machine.jobs import Jobs, flags_of, marked, picked
from dueline.search.one_machine.problem import OneMachineProblem, horizon_of


@final
class Translation:
    """`job_of` gives each task's job. Tasks on a cycle of precedences start together, so they share one.

    That is possible only if they have no length; otherwise `cycle` holds such tasks, and the problem
    means nothing. `dues` are the dates the objective measures against; at least one is not None.
    """

    def __init__(self, model: Model, dues: list[int | None], effort: Effort) -> None:
        self.model = model
        self._effort = effort
        before = self._column([arc.before for arc in model.precedences])
        after = self._column([arc.after for arc in model.precedences])
        release, duration = self._column(model.releases), self._column(model.durations)
        tasks = Jobs(release, duration, self._column(dues), before, after)
        deadline = self._column(model.deadlines)
        windows: dict[int, tuple[int, int]] = start_windows(model)
        for task, (earliest, latest) in windows.items():
            release[task] = max(release[task], earliest)
            deadline[task] = min(deadline[task], latest + duration[task])
        self.job_of = components(tasks.size, before, after) if tasks.has_arcs else identity(tasks.size)
        self.cycle = _impossible_cycle(tasks, self.job_of)
        self._duration = duration
        jobs = _merged(tasks, self.job_of) if tasks.has_arcs else tasks
        _date_the_undated(jobs)
        self.problem = OneMachineProblem(jobs, _least(deadline, self.job_of, jobs.size))

    def _column(self, values: list[int] | list[int | None]) -> vec[i64]:
        column = filled(len(values), INFINITY)
        for index in range(len(column)):
            value = values[index]
            if value is not None:
                column[index] = value
        self._effort.meter.spend(2 * len(column))
        return column

    def schedule(self, order: vec[i64]) -> Schedule:
        starts = picked(self.problem.jobs.starts(order), self.job_of)
        ends = starts[:]
        for task in range(len(ends)):
            ends[task] += self._duration[task]
        return Schedule(self.model, self._list(starts), self._list(ends), list(self.model.machine_of))

    def _list(self, values: vec[i64]) -> list[int]:
        self._effort.meter.spend(2 * len(values))
        return list(values)

    def tasks_of(self, jobs: vec[i64]) -> list[int]:
        return list(marked(picked(flags_of(jobs, self.problem.jobs.size), self.job_of)))


def _impossible_cycle(tasks: Jobs, job_of: vec[i64]) -> list[int]:
    for arc in range(len(tasks.before)):
        job = job_of[tasks.before[arc]]
        if job == job_of[tasks.after[arc]] and tasks.duration[tasks.before[arc]] > 0:
            return [task for task in range(tasks.size) if job_of[task] == job]
    return []


def _merged(tasks: Jobs, job_of: vec[i64]) -> Jobs:
    size: i64 = 0
    for job in job_of:
        size = max(size, job + 1)
    release = filled(size, -INFINITY)
    for task in range(tasks.size):
        release[job_of[task]] = max(release[job_of[task]], tasks.release[task])
    before, after = vec[i64](), vec[i64]()
    for arc in range(len(tasks.before)):
        if job_of[tasks.before[arc]] != job_of[tasks.after[arc]]:
            before = append(before, job_of[tasks.before[arc]])
            after = append(after, job_of[tasks.after[arc]])
    return Jobs(release, _least(tasks.duration, job_of, size), _least(tasks.due, job_of, size), before, after)


def _least(values: vec[i64], job_of: vec[i64], size: i64) -> vec[i64]:
    least = filled(size, INFINITY)
    for task in range(len(values)):
        least[job_of[task]] = min(least[job_of[task]], values[task])
    return least


def _date_the_undated(jobs: Jobs) -> None:
    """Give them a due date so late that some dated job is always at least as late as they are."""
    unavoidable: i64 = -INFINITY
    for job in range(jobs.size):
        if jobs.due[job] != INFINITY:
            unavoidable = max(unavoidable, jobs.release[job] + jobs.duration[job] - jobs.due[job])
    harmless = horizon_of(jobs.release, jobs.duration) - unavoidable
    for job in range(jobs.size):
        if jobs.due[job] == INFINITY:
            jobs.due[job] = harmless
