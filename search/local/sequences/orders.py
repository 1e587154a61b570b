"""The sequence on each lane, and one list of all tasks that they all follow. Every change can be undone."""

from typing import Final, final

from librt.vecs import vec
from mypy_extensions import i64

from dueline.engine.vectors import INFINITY, filled
from dueline.search.local.containers import Pile
from dueline.search.local.lists.plant import SKIP
from dueline.search.local.lists.setups import NOTHING
from dueline.search.local.rows import zeros
from dueline.search.local.sequences.layout import NONE, Layout

_LAST_KEY: Final = 2 * INFINITY


@final
class Sequences:
    """Rings, so that a task moves in constant time. Keys rise along the list, and tell who comes first.

    The blank task closes the list. Since the lanes follow the list, no move can close a cycle.
    """

    def __init__(self, layout: Layout) -> None:
        size, nodes = layout.size, len(layout.owner)
        self.layout = layout
        self.size = size
        self.first_head = layout.first_head
        self.owner = layout.owner
        # By task.
        self.earlier, self.later, self.key = zeros(size + 1), zeros(size + 1), zeros(size + 1)
        self.mode, self.duration = filled(size, SKIP), zeros(size)
        self.calendar = filled(size, NONE)
        # By node. `role` is its number in the layout's setups, and `setup` the one that it gets now.
        self.lane, self.role = filled(nodes, NONE), filled(nodes, NOTHING)
        self.before, self.after, self.setup = zeros(nodes), zeros(nodes), zeros(nodes)
        self.finger = zeros(layout.lane_count)  # where the last search of a lane ended
        self.count, self.load = (
            zeros(layout.lane_count),
            zeros(layout.lane_count),
        )  # its nodes, and their time
        self.setup_time: i64 = 0
        self.work_time: i64 = 0
        self.touched = Pile()  # the tasks that have moved, or follow another on some lane now
        self.task_log, self.node_log = Pile(), Pile()
        self.work: i64 = 0
        self.clear()

    def clear(self) -> None:
        for task in range(self.size):
            self.earlier[task] = NONE
            self.mode[task] = SKIP
            self.duration[task] = 0
        self.earlier[self.size] = self.size
        self.later[self.size] = self.size
        for node in range(self.first_head):
            self.lane[node] = NONE
        for lane in range(len(self.finger)):
            head = self.first_head + lane
            self.before[head] = head
            self.after[head] = head
            self.lane[head] = lane
            self.finger[lane] = head
            self.count[lane] = 0
            self.load[lane] = 0
        self.setup_time = 0
        self.work_time = 0
        self.keep()

    def listed(self) -> vec[i64]:
        order, task = zeros(self.size), self.size
        for at in range(self.size):
            task = self.later[task]
            order[at] = task
        return order

    def relist(self, order: vec[i64]) -> None:
        """Take another list, which the lanes must follow already."""
        last = self.size
        for task in order:
            self.later[last] = task
            self.earlier[task] = last
            last = task
        self.later[last] = self.size
        self.earlier[self.size] = last
        self._spread_keys()

    def setup_between(self, lane: i64, before: i64, after: i64) -> i64:
        """For two roles on a lane; NOTHING stands for its head."""
        if after == NOTHING or self.layout.has_setups[lane] == 0:
            return 0
        return self.layout.setups.between(before, after)

    def node_before(self, lane: i64, key: i64) -> i64:
        """The lane's last node whose task has at most this key; its head if there is none."""
        node = self.finger[lane]
        while self.key[self.owner[node]] > key:
            node = self.before[node]
            self.work += 3
        while self.after[node] < self.first_head and self.key[self.owner[self.after[node]]] <= key:
            node = self.after[node]
            self.work += 3
        self.finger[lane] = node
        return node

    # Changes

    def take_out(self, task: i64) -> None:
        """Off the list and all its lanes. `put_in` must follow."""
        self._log_task(task)
        self.release(task)
        for node in range(self.layout.further[task], self.layout.further[task + 1]):
            self.release(node)
        self._unlist(task)

    def put_in(self, task: i64, mode: i64, anchor: i64, coming: i64) -> None:
        """Directly after `anchor` in the list, with room for so many more, and on the mode's machine."""
        self._log_task(task)
        self._enlist(task, anchor, coming)
        self._set_mode(task, mode)
        self.calendar[task] = self.layout.calendar_of_mode[mode] if self.duration[task] else i64(NONE)
        self.touched.push(task)
        if mode != SKIP and self.layout.modes.item[mode] >= 0:
            self.hold(task, self.layout.modes.item[mode], mode)

    def hold(self, node: i64, lane: i64, role: i64) -> None:
        """Put a node of a listed task on a lane."""
        task = self.owner[node]
        self._log_node(node)
        self._link(node, self.node_before(lane, self.key[task]), role)
        self.touched.push(self.owner[self.after[node]])
        if node != task and self.duration[task]:
            self.calendar[task] = self.layout.joined(self.calendar[task], lane)

    def keep(self) -> None:
        self.touched.size = 0
        self.task_log.size = 0
        self.node_log.size = 0

    def undo(self) -> None:
        """Back to the state at the last `keep`."""
        log = self.node_log
        while log.size:
            role, before, node = log.pop(), log.pop(), log.pop()
            if before == NONE:
                self._unlink(node)
            else:
                self._link(node, before, role)
        log = self.task_log
        while log.size:
            calendar, mode, key, anchor, task = log.pop(), log.pop(), log.pop(), log.pop(), log.pop()
            if anchor == NONE:
                self._unlist(task)
            else:
                self._enlist(task, anchor, 0)
                if self.key[anchor] < key < self._key_after(task):
                    self.key[task] = key
                self._set_mode(task, mode)
                self.calendar[task] = calendar
        self.touched.size = 0

    def _log_task(self, task: i64) -> None:
        self.task_log.push(task)
        self.task_log.push(self.earlier[task])
        self.task_log.push(self.key[task])
        self.task_log.push(self.mode[task])
        self.task_log.push(self.calendar[task])
        self.work += 25

    def _log_node(self, node: i64) -> None:
        self.node_log.push(node)
        self.node_log.push(i64(NONE) if self.lane[node] == NONE else self.before[node])
        self.node_log.push(self.role[node])
        self.work += 25

    def _set_mode(self, task: i64, mode: i64) -> None:
        duration = i64(0) if mode == SKIP else self.layout.modes.value[mode]
        self.work_time += duration - self.duration[task]
        self.duration[task] = duration
        self.mode[task] = mode

    def release(self, node: i64) -> None:
        """Off its lane, if it is on one."""
        if self.lane[node] != NONE:
            self._log_node(node)
            self.touched.push(self.owner[self.after[node]])
            self._unlink(node)

    # The rings

    def _key_after(self, task: i64) -> i64:
        return i64(_LAST_KEY) if self.later[task] == self.size else self.key[self.later[task]]

    def _enlist(self, task: i64, anchor: i64, coming: i64) -> None:
        if self._key_after(anchor) - self.key[anchor] < coming + 2:
            self._spread_keys()
        room = self._key_after(anchor) - self.key[anchor]
        self.key[task] = self.key[anchor] + (room // (coming + 2) if coming else room >> 1)
        following = self.later[anchor]
        self.earlier[task] = anchor
        self.later[task] = following
        self.later[anchor] = task
        self.earlier[following] = task

    def _unlist(self, task: i64) -> None:
        self.later[self.earlier[task]] = self.later[task]
        self.earlier[self.later[task]] = self.earlier[task]
        self.earlier[task] = NONE

    def _spread_keys(self) -> None:
        task, step = self.later[self.size], INFINITY // self.size
        while task != self.size:
            self.key[task] = self.key[self.earlier[task]] + step
            task = self.later[task]
        self.work += 3 * self.size

    def _link(self, node: i64, before: i64, role: i64) -> None:
        lane, after = self.lane[before], self.after[before]
        self.lane[node] = lane
        self.role[node] = role
        self.before[node] = before
        self.after[node] = after
        self.after[before] = node
        self.before[after] = node
        self.finger[lane] = node
        self.setup[node] = 0
        self._charge(lane, node, 1)
        if self.layout.has_setups[lane]:
            self._set_up(node)
            self._set_up(after)

    def _unlink(self, node: i64) -> None:
        lane, before, after = self.lane[node], self.before[node], self.after[node]
        self.after[before] = after
        self.before[after] = before
        self.lane[node] = NONE
        self.finger[lane] = before
        self._charge(lane, node, -1)
        if self.layout.has_setups[lane]:
            self.setup_time -= self.setup[node]
            self.load[lane] -= self.setup[node]
            self._set_up(after)

    def _charge(self, lane: i64, node: i64, sign: i64) -> None:
        self.count[lane] += sign
        if node < self.size:
            self.load[lane] += sign * self.layout.modes.value[self.role[node]]

    def _set_up(self, node: i64) -> None:
        if node < self.first_head:
            setup = self.layout.setups.between(self.role[self.before[node]], self.role[node])
            self.setup_time += setup - self.setup[node]
            self.load[self.lane[node]] += setup - self.setup[node]
            self.setup[node] = setup
