"""The tasks placed so far on each machine and in each disjunctive set."""

from typing import final

from mypy_extensions import i64

from dueline.engine.vectors import INFINITY
from dueline.instances.constraints.working_setups import WorkingSetups
from dueline.propagators.calendar import Calendar
from dueline.search.local.lists.hours import Hours
from dueline.search.local.lists.plant import PlantArrays
from dueline.search.local.lists.setups import NOTHING, SetupCache
from dueline.search.local.rows import zeros


@final
class Lanes:
    """A ring of nodes in time order for each lane.

    Node m is the task in mode m; then come one node for each entry of `plant.groups` and of
    `plant.candidates`, and each lane's head. A search starts where the lane's last one ended and goes back at
    most `reach` nodes, so placing a task takes O(reach) amortised time however long the lane is.
    """

    def __init__(self, plant: PlantArrays, reach: i64) -> None:
        self.setups = SetupCache(plant)
        self.count: i64 = len(self.setups.used)
        self.first_member: i64 = len(plant.modes.item)
        self.first_extra: i64 = self.first_member + len(plant.groups.item)
        self.first_head: i64 = self.first_extra + len(plant.candidates.item)
        nodes = self.first_head + self.count
        self.start, self.end = zeros(nodes), zeros(nodes)
        self.before, self.after = zeros(nodes), zeros(nodes)
        self.seals = zeros(nodes)  # while a node has any, nothing that takes time may come directly after it
        self.setup_hours: dict[int, Hours] = {}  # for the machines that are set up in working time only
        for machine, breaks in plant.model.constraints.table(WorkingSetups).affected(plant.model).items():
            self.setup_hours[machine] = Hours(Calendar(breaks))
        self.sets_up_in_hours = zeros(self.count)
        for machine in self.setup_hours:
            self.sets_up_in_hours[machine] = 1
        self.finger, self.reach = zeros(self.count), zeros(self.count)
        for lane in range(self.count):
            self.reach[lane] = reach
            # A head ends before all times and starts after them, which stops a scan in either direction.
            self.start[self.first_head + lane] = 2 * INFINITY
            self.end[self.first_head + lane] = -INFINITY
        self.steps: i64 = 0

    def clear(self) -> None:
        for lane in range(self.count):
            head = self.first_head + lane
            self.before[head] = head
            self.after[head] = head
        self.rewind()

    def rewind(self) -> None:
        for lane in range(self.count):
            self.finger[lane] = self.first_head + lane

    def fit(self, lane: i64, node: i64, start: i64, length: i64, until: i64) -> i64:
        """The first time from `start` on with room for the node, which stays until `until` at least.

        The finger is left just before the room.
        """
        left = self.finger[lane]
        steps: i64 = 0
        reach = self.reach[lane]
        while steps < reach and self.end[left] > start:
            left = self.before[left]
            steps += 1
        with_setups = length > 0 and self.setups.used[lane] == 1
        while True:
            right = self.after[left]
            time = max(start, self.end[left])
            if max(time + length, until) <= self.start[right] and not (self.seals[left] and length):
                if not with_setups:
                    break
                time = max(time, self.ready_after(lane, left, node))
                if time >= INFINITY or max(time + length, until) <= self._needed_before(lane, right, node):
                    break
            left = right
            steps += 1
        self.finger[lane] = left
        self.steps += steps
        return time

    def first_from(self, lane: i64, time: i64) -> i64:
        """The first node that starts then or later, among those within reach of the finger."""
        node, steps = self.finger[lane], self.reach[lane] + 1
        while steps and node < self.first_head and self.start[node] >= time:
            node = self.before[node]
            steps -= 1
        node = self.after[node]
        while self.start[node] < time:
            node = self.after[node]
            self.steps += 1
        return node

    def ready_after(self, lane: i64, left: i64, node: i64) -> i64:
        """When the machine is set up for `node` if that comes next after `left`."""
        while self.start[left] == self.end[left]:  # tasks of length 0 are no one's neighbours
            left = self.before[left]
            self.steps += 1
        if left < self.first_head:
            return self._set_up(lane, self.end[left], self.setups.between(left, node))
        initial = self.setups.between(NOTHING, node)
        return self._set_up(lane, 0, initial) if initial else -INFINITY

    def _set_up(self, lane: i64, start: i64, setup: i64) -> i64:
        """When a setup ends."""
        if setup and self.sets_up_in_hours[lane]:
            self.steps += 15
            return min(self.setup_hours[lane].end_of_work(start, setup), i64(INFINITY))
        return start + setup

    def setup_time(self) -> i64:
        """Of all the tasks placed."""
        total: i64 = 0
        for lane in range(self.count):
            last: i64 = NOTHING
            node = self.after[self.first_head + lane]
            while self.setups.used[lane] and node < self.first_head:
                if self.end[node] > self.start[node]:
                    total += self.setups.between(last, node)
                    last = node
                node = self.after[node]
                self.steps += 1
        return total

    def keep_order(self) -> None:
        """Let no task fill an earlier gap on a machine with setups, where it might part a family."""
        for lane in range(self.count):
            if self.setups.used[lane]:
                self.reach[lane] = 0

    def _needed_before(self, lane: i64, right: i64, node: i64) -> i64:
        """When `node` must end if it comes just before `right`."""
        limit = self.start[right]
        while self.start[right] == self.end[right]:
            right = self.after[right]
            self.steps += 1
        setup = self.setups.between(node, right) if right < self.first_head else 0
        if setup and self.sets_up_in_hours[lane]:
            self.steps += 250
            begun: i64 = self.setup_hours[lane].calendar.start_of_work(self.start[right], setup)
            return min(limit, begun)
        return min(limit, self.start[right] - setup)

    def insert(self, lane: i64, node: i64, start: i64, end: i64) -> None:
        """Put the node in the room that `fit` has just found."""
        left = self.finger[lane]
        right = self.after[left]
        self.start[node] = start
        self.end[node] = end
        self.seals[node] = self.seals[left]
        self.before[node] = left
        self.after[node] = right
        self.after[left] = node
        self.before[right] = node
        self.finger[lane] = node

    def remove(self, lane: i64, node: i64) -> None:
        left, right = self.before[node], self.after[node]
        self.after[left] = right
        self.before[right] = left
        self.finger[lane] = left
