"""The critical path: the chain of tasks, each held up by the one before, that sets a schedule's value."""

from bisect import bisect_left, bisect_right
from collections import defaultdict
from collections.abc import Iterator

from dueline.charts.breaks import down_spans, working_spans
from dueline.charts.plan import Plan
from dueline.instances.constraint import capacities, disjunctive_sets, start_windows
from dueline.instances.entities import NO_MACHINE
from dueline.instances.objectives import Objective

_MOST_BREAKS_IN_A_WAIT = 1000


def critical_path(plan: Plan) -> list[int]:
    """Task indexes in order, up to the task of greatest lateness under max-lateness, else the last to end.

    Going back from there, each step is to a task that the current one waits for: by a precedence, on its
    machine (with the setup, and any break it could not fit before), in a disjunctive set, or on a
    resource. The path begins where nothing of these explains a start. Of several paths it gives one.
    """
    if not plan.running:
        return []
    waits = _Waits(plan)
    path: dict[int, None] = {}  # an ordered set, since lags can close a cycle
    task: int | None = _last_task(plan)
    while task is not None:
        path[task] = None
        task = waits.cause(task, path)
    return list(reversed(path))


def _last_task(plan: Plan) -> int:
    ends, dues = plan.ends, plan.dues
    if plan.model.objectives[0] is Objective.MAX_LATENESS:
        lateness = ((ends[task] - due, task) for task in plan.running if (due := dues[task]) is not None)
        latest = max(lateness, default=None)
        if latest is not None:
            return latest[1]
    return max(reversed(plan.running), key=ends.__getitem__)


class _Waits:
    """For each task, the earliest start that each other task leaves it."""

    def __init__(self, plan: Plan) -> None:
        self.plan = plan
        self.fixed = {task for task, (first, last) in start_windows(plan.model).items() if first == last}
        self.before = [-1] * len(plan.starts)  # on the machine
        for tasks in plan.hosted[:NO_MACHINE]:
            previous = -1
            for task in tasks:
                self.before[task] = previous
                if plan.ends[task] > plan.starts[task]:
                    previous = task
        self.ready: defaultdict[int, list[tuple[int, int]]] = defaultdict(list)
        for task, time, other in (*self._by_precedences(), *self._by_sharing()):
            self.ready[task].append((time, other))

    def _by_precedences(self) -> Iterator[tuple[int, int, int]]:
        starts, ends, skipped = self.plan.starts, self.plan.ends, self.plan.schedule.skipped
        for arc in self.plan.model.precedences:
            if arc.before not in skipped and arc.after not in skipped:
                first = (ends if arc.link.from_end else starts)[arc.before]
                gap = (ends if arc.link.to_end else starts)[arc.after] - first
                yield arc.after, starts[arc.after] - (gap - arc.lag), arc.before
                if gap == arc.max_lag:
                    yield arc.before, starts[arc.before], arc.after

    def _by_sharing(self) -> Iterator[tuple[int, int, int]]:
        plan, starts, ends = self.plan, self.plan.starts, self.plan.ends
        for group in (*disjunctive_sets(plan.model), *(needs for _, needs in capacities(plan.model))):
            running = (task for task in group if task not in plan.schedule.skipped)
            by_end = sorted((task for task in running if ends[task] > starts[task]), key=ends.__getitem__)
            for task in by_end:
                done = bisect_right(by_end, starts[task], key=ends.__getitem__)
                if done:
                    time = ends[by_end[done - 1]]
                    yield task, time, by_end[bisect_left(by_end, time, key=ends.__getitem__)]

    def cause(self, task: int, taken: dict[int, None]) -> int | None:
        """The task outside `taken` that holds this one up, if any."""
        plan, model = self.plan, self.plan.model
        start, machine = plan.starts[task], plan.schedule.machines[task]
        ready, cause = model.releases[task], None
        for time, other in self.ready.get(task, ()):
            if other not in taken and (time > ready or (time == ready and cause is None and time == start)):
                ready, cause = time, other
        other = self.before[task]
        if other >= 0 and other not in taken:
            time = plan.ends[other]
            if model.setups and plan.ends[task] > start:
                time += model.setup_time(machine, other, task)
            if time > ready or (time == ready and cause is None):
                ready, cause = time, other
        if cause is None or task in self.fixed:
            return None
        return cause if ready == start or self._waits_for_break(task, ready) else None

    def _waits_for_break(self, task: int, ready: int) -> bool:
        """Whether the machine's breaks leave the task no start from `ready` until its own."""
        plan, model = self.plan, self.plan.model
        start, machine = plan.starts[task], plan.schedule.machines[task]
        down = down_spans(model.breaks.get(machine, ()), ready, start, _MOST_BREAKS_IN_A_WAIT)
        if not down or down[-1][1] != start:
            return False
        needs = 1 if task in model.pausing else plan.ends[task] - start
        return all(right - left < needs for left, right in working_spans(down, ready, start))
