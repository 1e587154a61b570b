"""The disjunctive graph of one shop schedule, with heads and tails kept up to date."""

from typing import final

from librt.vecs import vec
from mypy_extensions import i64

from dueline.instances.model import Model
from dueline.instances.modes import longest_duration
from dueline.instances.objectives import Goal, task_due_dates
from dueline.instances.schedule import Schedule
from dueline.search.local.lists.plant import modes_of
from dueline.search.local.rows import SparseRows, copy_into, successors_of, zeros


@final
class Side:
    """The graph as seen from the start of time (`step` 1) or from its end (`step` -1).

    Seen from the start, `reach` is a task's end, `entry` the start that its release and its predecessors
    alone would allow, and `behind` the task before it on its machine. Seen from the end they are its tail
    with its own duration, the tail through its successors, and the task after it.

    Nodes are the tasks, then a head for each machine's ring, then a constant for each task's date.
    """

    def __init__(self, step: i64, arcs: SparseRows, dates: vec[i64], machines: i64) -> None:
        size: i64 = len(dates)
        self.step = step
        self.arcs = arcs
        self.dates = dates
        self.reach, self.entry = zeros(2 * size + machines), zeros(size)
        self.behind = zeros(size + machines)
        self.only = zeros(size)  # the one node whose reach is the task's entry; -1 if it takes a maximum
        for task in range(size):
            arc = arcs.first[task]
            self.only[task] = -1
            if arcs.count(task) == 0:
                self.only[task] = size + machines + task
                self.reach[size + machines + task] = dates[task]
            elif arcs.count(task) == 1 and arcs.value[arc] == 0 and dates[task] <= dates[arcs.item[arc]]:
                self.only[task] = arcs.item[arc]

    def sweep(self, order: vec[i64], duration: vec[i64], at: i64, stop: i64) -> None:
        """Recompute the tasks from position `at` up to `stop`."""
        reach, entry, only, behind, step = self.reach, self.entry, self.only, self.behind, self.step
        while at != stop:
            task = order[at]
            node = only[task]
            time = reach[node] if node >= 0 else self._joined(task)
            entry[task] = time
            reach[task] = max(time, reach[behind[task]]) + duration[task]
            at += step

    def _joined(self, task: i64) -> i64:
        time = self.dates[task]
        for arc in range(self.arcs.first[task], self.arcs.first[task + 1]):
            time = max(time, self.reach[self.arcs.item[arc]] + self.arcs.value[arc])
        return time


@final
class ShopSolution:
    """The tasks in an order that every precedence and every machine follows, and a mode for each."""

    def __init__(self, order: vec[i64], mode: vec[i64], length: i64) -> None:
        self.order = order[:]
        self.mode = mode[:]
        self.length = length

    def positions(self) -> vec[i64]:
        position = zeros(len(self.order))
        for at in range(len(self.order)):
            position[self.order[at]] = at
        return position


def _tails(model: Model, objective: Goal) -> tuple[list[int], int]:
    """Tails that are not negative, and what to add to end + tail to get the objective."""
    dues: list[int | None] = task_due_dates(model, objective)
    last = max([due for due in dues if due is not None])
    if None in dues:
        # So late that a task with no due date is never the latest.
        last += max(model.releases) - min(model.releases) + sum([arc.lag for arc in model.precedences])
        last += sum([longest_duration(model, task) for task in range(model.size)])
    return [0 if due is None else last - due for due in dues], -last


@final
class Graph:
    """Machine orders, and a topological `order` of all tasks that moves repair rather than rebuild.

    Time is counted from the first release. The objective is `length`, that of a longest path, plus `offset`.
    """

    def __init__(self, model: Model, objective: Goal) -> None:
        size: i64 = model.size
        self.model = model
        self.size = size
        self.modes = modes_of(model)
        self.machines: i64 = len(model.machines)
        self.host = self.modes.item[:]  # by mode; a task that needs no machine gets one of its own
        for mode in range(len(self.host)):
            if self.host[mode] < 0:
                self.host[mode] = self.machines
                self.machines += 1

        self.origin: i64 = min(model.releases)
        releases = vec[i64]([release - self.origin for release in model.releases])
        tails, shift = _tails(model, objective)
        self.offset: i64 = self.origin + shift
        successors = successors_of(model)
        self.heads = Side(1, successors.turned(), releases, self.machines)
        self.tails = Side(-1, successors, vec[i64](tails), self.machines)
        self.sources = vec[i64]([task for task in range(size) if not 0 <= self.heads.only[task] < size])

        self.mode, self.duration = zeros(size), zeros(size)
        self.order, self.position = zeros(size), zeros(size)
        self.length: i64 = 0
        self.dragged = zeros(size)
        self.is_dragged = zeros(size + self.machines)
        self.work: i64 = 0

    def load(self, order: vec[i64], modes: vec[i64]) -> None:
        copy_into(self.order, order)
        for head in range(self.size, self.size + self.machines):
            self.heads.behind[head] = head
            self.tails.behind[head] = head
        for at in range(self.size):
            task = order[at]
            self.position[task] = at
            self._link(task, modes[task], self.heads.behind[self.size + self.host[modes[task]]])
        self._update(0, self.size - 1)
        self.work += 10 * self.size

    def schedule(self) -> Schedule:
        ends = [self.heads.reach[task] + self.origin for task in range(self.size)]
        starts = [self.heads.reach[task] + self.origin - self.duration[task] for task in range(self.size)]
        return Schedule(self.model, starts, ends, [self.modes.item[mode] for mode in self.mode])

    def may_cycle(self, near: Side, far: Side, task: i64, target: i64) -> bool:
        """Whether putting `task` after `target`, as `near` sees it, might close a cycle.

        That takes a path from a successor of the task to the target. Positions, heads and tails can each
        rule one out, whatever the durations.
        """
        if target >= self.size:
            return False
        for arc in range(far.arcs.first[task], far.arcs.first[task + 1]):
            successor = far.arcs.item[arc]
            if successor == target or (
                near.reach[successor] <= near.reach[target] - self.duration[target]
                and far.reach[successor] - self.duration[successor] >= far.reach[target]
                and (self.position[target] - self.position[successor]) * near.step > 0
            ):
                return True
        return False

    def move(self, task: i64, mode: i64, before: i64) -> None:
        """Put the task just after the node `before`, on the machine of `mode`. No cycle may arise."""
        heads, tails, position = self.heads, self.tails, self.position
        old_before, old_after = heads.behind[task], tails.behind[task]
        tails.behind[old_before] = old_after
        heads.behind[old_after] = old_before
        self._link(task, mode, before)
        after = tails.behind[task]
        first = last = position[task]
        if before < self.size and position[before] > last:
            last = position[before]
            self._drag(heads, task, last)
        elif after < self.size and position[after] < first:
            first = position[after]
            self._drag(tails, task, first)
        self._update(first, last)

    def _link(self, task: i64, mode: i64, before: i64) -> None:
        after = self.tails.behind[before]
        self.heads.behind[task] = before
        self.tails.behind[task] = after
        self.tails.behind[before] = task
        self.heads.behind[after] = task
        self.mode[task] = mode
        self.duration[task] = self.modes.value[mode]

    def _drag(self, side: Side, moved: i64, stop: i64) -> None:
        """Shift a task, and all that follow from it, to just past position `stop`."""
        order, position, is_dragged, step = self.order, self.position, self.is_dragged, side.step
        at = hole = position[moved]
        count: i64 = 0
        while at != stop + step:
            task = order[at]
            follows = task == moved or is_dragged[side.behind[task]] == 1
            for arc in range(side.arcs.first[task], side.arcs.first[task + 1]):
                follows = follows or is_dragged[side.arcs.item[arc]] == 1
            if follows:
                is_dragged[task] = 1
                self.dragged[count] = task
                count += 1
            else:
                order[hole] = task
                position[task] = hole
                hole += step
            at += step
            self.work += 6
        for index in range(count):
            task = self.dragged[index]
            is_dragged[task] = 0
            order[hole] = task
            position[task] = hole
            hole += step

    def _update(self, first: i64, last: i64) -> None:
        """Heads can have changed only from position `first` on, and tails up to `last`."""
        self.heads.sweep(self.order, self.duration, first, self.size)
        self.tails.sweep(self.order, self.duration, last, -1)
        length: i64 = 0
        for task in self.sources:
            length = max(length, self.heads.dates[task] + self.tails.reach[task])
        self.length = length
        self.work += 4 * (self.size + last - first)
