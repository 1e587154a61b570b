"""Machines that may not idle: the gaps that they have, and the task that would leave none."""

from typing import Final, final

from librt.vecs import vec
from mypy_extensions import i64

from dueline.engine.vectors import INFINITY
from dueline.search.local.lists.placer import Placer
from dueline.search.local.lists.plant import SKIP
from dueline.search.local.rows import zeros

# What speaks against a task as the next on such a machine. They add up.
_WASTES_A_PAUSE: Final = 1
COULD_GO_ELSEWHERE: Final = 2
_ENDS_AT_A_BREAK: Final = 4
LEAVES_A_GAP: Final = 8


@final
class Seams:
    def __init__(self, placer: Placer) -> None:
        plant = placer.plant
        self.placer, self.lanes, self.modes = placer, placer.lanes, plant.modes
        self.machines = vec[i64]([machine.index for machine in plant.model.machines if machine.no_idle])
        self.is_busy = zeros(plant.machine_count + 1)  # the last is for no machine
        for machine in self.machines:
            self.is_busy[machine] = 1
            self.lanes.reach[machine] = 0
        # By node, as `measure` found them: the idle time just before it, and all that comes after it.
        nodes = self.lanes.first_head if len(self.machines) else 0
        self.gap, self.idle_after = zeros(nodes), zeros(nodes)
        self.idle, self.begins = zeros(plant.machine_count), zeros(plant.machine_count)

    def measure(self) -> i64:
        """Returns the idle time of all the machines."""
        lanes = self.lanes
        total: i64 = 0
        for machine in self.machines:
            idle: i64 = 0
            following: i64 = SKIP
            node = lanes.before[lanes.first_head + machine]
            while node < lanes.first_head:
                self.gap[node] = self.idle_after[node] = 0
                if lanes.end[node] > lanes.start[node]:
                    if following != SKIP:
                        self.gap[following] = self._gap(machine, node, following, lanes.start[following])
                        idle += self.gap[following]
                    self.idle_after[node] = idle
                    following = node
                node = lanes.before[node]
            self.idle[machine] = idle
            self.begins[machine] = 0 if following == SKIP else lanes.start[following]
            total = min(total + idle, i64(INFINITY))
        return total

    def put_off(self, opens: vec[i64]) -> None:
        """Set the time at which each machine opens to where its idle time, as measured, would be used up."""
        for machine in self.machines:
            if self.idle[machine]:
                opens[machine] = self.begins[machine] + self.idle[machine]

    def _gap(self, machine: i64, left: i64, node: i64, start: i64) -> i64:
        setups = self.lanes.setups
        return start - self.lanes.end[left] - (setups.between(left, node) if setups.used[machine] else 0)

    def flaws(self, task: i64, mode: i64, start: i64, end: i64) -> i64:
        """Of the task as the next on its machine. A task that can pause is best kept for crossing a break."""
        if start == end:
            return 0
        lanes, machine = self.lanes, self.modes.item[mode]
        last = lanes.before[lanes.first_head + machine]
        while lanes.start[last] == lanes.end[last]:
            last = lanes.before[last]
        flaws: i64 = COULD_GO_ELSEWHERE if self._can_go_elsewhere(task) else 0
        if start == INFINITY or (last < lanes.first_head and self._gap(machine, last, mode, start) > 0):
            return flaws + LEAVES_A_GAP
        hours = self.placer.hours.in_mode(mode)
        if hours is not None:
            flaws += _ENDS_AT_A_BREAK * int(hours.next_working(end) > end)
            flaws += _WASTES_A_PAUSE * int(
                self.placer.pauses[task] == 1 and end - start == self.modes.value[mode]
            )
        return flaws

    def _can_go_elsewhere(self, task: i64) -> bool:
        """To a machine that may idle, which never turns a task down."""
        for mode in range(self.modes.first[task], self.modes.first[task + 1]):
            if not self.is_busy[self.modes.item[mode]]:
                return True
        return False
