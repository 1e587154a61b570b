"""Finds the first room for one task among those already placed."""

from typing import final

from mypy_extensions import i64

from dueline.engine.vectors import INFINITY
from dueline.instances.constraint import shared_machines
from dueline.instances.constraints.assignments import DifferentMachines, SameMachine
from dueline.instances.constraints.breaks import Breaks
from dueline.instances.constraints.same_order import SameOrder
from dueline.instances.constraints.same_sequence import SameSequence
from dueline.search.local.lists.assignments import Assignments
from dueline.search.local.lists.batches import BatchLoads
from dueline.search.local.lists.extras import Extras
from dueline.search.local.lists.hours import AllHours
from dueline.search.local.lists.job_orders import JobOrders
from dueline.search.local.lists.lanes import Lanes
from dueline.search.local.lists.lengths import Lengths
from dueline.search.local.lists.plant import NO_ROLE, SKIP, UNSET, PlantArrays
from dueline.search.local.lists.stores import Stores
from dueline.search.local.lists.supplies import Profiles, Stocks
from dueline.search.local.rows import zeros


def _lane_reach(plant: PlantArrays) -> i64:
    """How far back to look for gaps. Independent tasks leave none that another order would not close."""
    model = plant.model
    if plant.has_maximum_lags or len(plant.pinned):
        return 64
    has_ties = model.precedences or plant.by_mode or len(plant.groups.item) or len(plant.capacity)
    return 16 if has_ties or model.constraints.table(Breaks) or shared_machines(model) else 0


@final
class Placer:
    """Minds all that a task holds or uses, with setups and breaks, but no dates or precedences."""

    def __init__(self, plant: PlantArrays) -> None:
        model = plant.model
        self.plant = plant
        self.modes, self.groups, self.needs = plant.modes, plant.groups, plant.needs
        self.lanes = Lanes(plant, _lane_reach(plant))
        self.profiles = Profiles(plant, max(16, min(400, 4_000_000 // (len(plant.needs.item) + 1))))
        self.stocks = Stocks(plant)
        self.hours = AllHours(plant)
        self.extras = Extras(plant, self.lanes, self.hours)
        self.lengths = Lengths(plant)
        self.pauses = self.lengths.pauses
        # Most models have none of these.
        kinds = {kind for kind, _ in model.constraints.by_kind()}
        self.stores = Stores(plant) if any(plant.is_store) else None
        self.batches = BatchLoads(plant) if shared_machines(model) else None
        self.job_orders = JobOrders(plant) if kinds & {SameOrder, SameSequence} else None
        self.assignments = (
            Assignments(plant, self.extras) if kinds & {SameMachine, DifferentMachines} else None
        )
        self.plain = zeros(plant.size)  # 1 for a task that needs only a machine, and one without breaks
        for task in range(plant.size):
            self.plain[task] = int(self._is_plain(task))
        self.horizon = plant.horizon
        self.end: i64 = 0  # of the room last found
        self.node: i64 = 0  # the mode of that room, or the node of the batch that it is in
        self.work: i64 = 0

    def _is_plain(self, task: i64) -> bool:
        needs = self.groups.count(task) + self.lengths.stretches[task]
        if self.assignments is not None:
            needs += self.assignments.of_task.count(task)
        for mode in range(self.modes.first[task], self.modes.first[task + 1]):
            row = self.plant.row(task, mode)
            needs += self.needs.count(row) + self.plant.uses.count(row) + int(self._has_extras(mode))
            needs += int(self.hours.in_mode(mode) is not None)
            if self.stores is not None:
                needs += self.stores.claims.count(mode)
            if self.batches is not None:
                needs += int(self.batches.runs_batches(self.modes.item[mode]))
            if self.job_orders is not None:
                needs += self.job_orders.visits.count(mode)
        return needs == 0

    def _has_extras(self, mode: i64) -> bool:
        return self.plant.by_mode and self.plant.wanted.count(mode) > 0

    def spent(self) -> i64:
        """The work so far, in nanoseconds or thereabouts."""
        steps = self.lanes.steps + self.profiles.steps
        if self.stores is not None:
            steps += self.stores.steps
        if self.job_orders is not None:
            steps += self.job_orders.steps
        if self.assignments is not None:
            steps += self.assignments.steps
        return self.work + 4 * steps + 700 * self.lanes.setups.asked

    def clear(self) -> None:
        self.lanes.clear()
        self.profiles.clear()
        self.stocks.clear()
        if self.stores is not None:
            self.stores.clear()
        if self.job_orders is not None:
            self.job_orders.clear()
        if self.assignments is not None:
            self.assignments.clear()
        self.work += 3 * self.lanes.count

    def fit(self, task: i64, mode: i64, start: i64, least_end: i64) -> i64:
        """The first start from `start` on that ends at `least_end` or later; INFINITY if there is none."""
        machine, duration = self.modes.item[mode], self.modes.value[mode]
        self.work += 20
        self.node = mode
        if self.plain[task]:
            start = max(start, least_end - duration)
            if machine >= 0:
                start = self.lanes.fit(machine, mode, start, duration, UNSET)
            self.end = start + duration
            return start if self.end <= self.horizon else INFINITY
        start = max(start, self.stocks.ready(self.plant.row(task, mode)))
        if self.stores is not None:
            start, least_end = self.stores.ready(mode, start, least_end)
        if self.job_orders is not None:
            start = max(start, self.job_orders.ready(mode))
        if (self.assignments is not None or self.batches is not None) and self._has_extras(mode):
            self._ban_extras(task, mode)
        if self.batches is not None:
            return self._fit_among_batches(self.batches, task, mode, start, least_end)
        return self._fit_alone(task, mode, start, least_end)

    def _ban_extras(self, task: i64, mode: i64) -> None:
        candidates = self.plant.candidates
        for entry in range(candidates.first[mode], candidates.first[mode + 1]):
            machine = candidates.item[entry]
            is_small = self.batches is not None and self.batches.is_too_large(task, machine)
            is_banned = self.assignments is not None and self.assignments.bans_extra(task, machine)
            self.extras.banned[entry] = int(is_small or is_banned)

    def _fit_alone(self, task: i64, mode: i64, start: i64, least_end: i64) -> i64:
        lengths, hours = self.lengths, self.hours.in_mode(mode)
        stretches = lengths.stretches[task] == 1 and least_end > start + self.modes.value[mode]
        if not stretches:
            start = lengths.ending_from(hours, task, mode, start, least_end)
        # Calendars that never meet would put the task off day by day, as far as the horizon.
        tries: i64 = 1000 + 4 * self.plant.size
        while start <= self.horizon and tries > 0:
            tries -= 1
            if stretches:
                start, end = lengths.stretched(hours, task, mode, start, least_end)
                length, until = min(max(self.modes.value[mode], i64(1)), end - start), end
            else:
                start, end = lengths.shortest(hours, task, mode, start)
                length, until = end - start, UNSET
            if end > self.horizon:
                break
            self.end, self.work = end, self.work + 30
            later = start
            if self.modes.item[mode] >= 0:
                later = self.lanes.fit(self.modes.item[mode], mode, start, length, until)
            later = self._first_objection(task, mode, start, later, length, until)
            if later == start:
                return start
            start = later
        return INFINITY

    def _first_objection(self, task: i64, mode: i64, start: i64, later: i64, length: i64, until: i64) -> i64:
        """`start` if all that the task needs besides its machine is free then, and else a later time to try.

        `later` is the same for its machine.
        """
        lanes = self.lanes
        for member in range(self.groups.first[task], self.groups.first[task + 1]):
            if later <= self.horizon:
                later = lanes.fit(self.groups.item[member], lanes.first_member + member, later, length, until)
        row = self.plant.row(task, mode)
        for use in range(self.needs.first[row], self.needs.first[row + 1]):
            if length and later <= self.horizon:
                later = self.profiles.fit(use, later, length, until)
        if later == start and self._has_extras(mode):
            later = self.extras.fit(mode, start, length, until)
        return later

    def _fit_among_batches(
        self, batches: BatchLoads, task: i64, mode: i64, ready: i64, least_end: i64
    ) -> i64:
        """The task joins the first batch that suits it, unless it can open one sooner."""
        machine, lanes = self.modes.item[mode], self.lanes
        alone = self._fit_alone(task, mode, ready, least_end)
        if not batches.runs_batches(machine) or (alone < INFINITY and self.end == alone):
            return alone
        if batches.is_too_large(task, machine):
            return INFINITY
        node, hours, has_tried = lanes.first_from(machine, ready), self.hours.in_mode(mode), False
        while lanes.start[node] < alone:
            start, end = lanes.start[node], lanes.end[node]
            if start < end and end >= least_end and batches.admits(node, task):
                own_start, own_end = self.lengths.stretched(hours, task, mode, start, end)
                if own_start == start and own_end == end:
                    has_tried = True
                    if self._first_objection(task, mode, start, start, end - start, UNSET) == start:
                        self.end, self.node = end, node
                        return start
            node = lanes.after[node]
            self.work += 10
        return self._fit_alone(task, mode, ready, least_end) if has_tried else alone

    def insert(self, task: i64, mode: i64, start: i64) -> i64:
        """Take the room that `fit` has just found. Returns the excess, if that overtakes another job."""
        lanes, end = self.lanes, self.end
        if self.modes.item[mode] >= 0 and self.node == mode:
            lanes.insert(self.modes.item[mode], mode, start, end)
        if self.plain[task]:
            return 0
        for member in range(self.groups.first[task], self.groups.first[task + 1]):
            lanes.insert(self.groups.item[member], lanes.first_member + member, start, end)
        row = self.plant.row(task, mode)
        if end > start:
            for use in range(self.needs.first[row], self.needs.first[row + 1]):
                self.profiles.insert(use, start, end)
        if self._has_extras(mode):
            self.extras.insert(mode, start, end)
        self._take(task, mode, start, end, 1)
        if self.batches is not None:
            self.batches.enter(task, mode, self.node)
        return 0 if self.job_orders is None else self.job_orders.insert(mode, start, end)

    def remove(self, task: i64, mode: i64, start: i64, end: i64) -> None:
        """Undo the last `insert` that still stands."""
        if self.modes.item[mode] >= 0 and self._own_node(mode) == mode:
            self.lanes.remove(self.modes.item[mode], mode)
        if self.plain[task]:
            return
        for member in range(self.groups.first[task], self.groups.first[task + 1]):
            self.lanes.remove(self.groups.item[member], self.lanes.first_member + member)
        row = self.plant.row(task, mode)
        if end > start:
            for use in range(self.needs.first[row], self.needs.first[row + 1]):
                self.profiles.remove(use)
        if self._has_extras(mode):
            self.extras.remove(mode)
        self._take(task, mode, start, end, -1)
        if self.batches is not None:
            self.batches.leave(task, mode)
        if self.job_orders is not None:
            self.job_orders.remove(mode)

    def _take(self, task: i64, mode: i64, start: i64, end: i64, sign: i64) -> None:
        self.stocks.take(task, self.plant.row(task, mode), sign)
        if self.stores is not None:
            self.stores.take(mode, start, end, sign)
        if self.assignments is not None:
            self.assignments.take(task, mode, sign)

    def _own_node(self, mode: i64) -> i64:
        return mode if self.batches is None else self.batches.node[mode]

    def node_on(self, mode: i64, machine: i64) -> i64:
        """The node of a task placed in this mode, in the machine's lane; SKIP if it does not hold that."""
        if self.modes.item[mode] == machine:
            return self._own_node(mode)
        candidates = self.plant.candidates
        if self._has_extras(mode):
            for entry in range(candidates.first[mode], candidates.first[mode + 1]):
                if candidates.item[entry] == machine and self.extras.role[entry] != NO_ROLE:
                    return self.lanes.first_extra + entry
        return SKIP
