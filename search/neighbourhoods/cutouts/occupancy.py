"""Who holds each machine, resource and group when. All who share one with a free task are on the boundary."""

from collections import defaultdict
from collections.abc import Iterable
from functools import partial

from dueline.instances.constraint import disjunctive_sets
from dueline.instances.constraints.consecutive import Consecutive
from dueline.instances.entities import NO_MACHINE
from dueline.instances.modes import mode_in
from dueline.instances.schedule import Schedule
from dueline.instances.timing import held_by, in_time_order, running
from dueline.search.neighbourhoods.cutouts.bookings import Bookings
from dueline.search.neighbourhoods.cutouts.cut import Cutout, Cutter, Revision
from dueline.search.run import Run


class Occupancy(Cutter):
    """The lines are numbered: the machines, then the resources, then the groups."""

    def __init__(self, run: Run, whole: Schedule) -> None:
        super().__init__(run, whole, [])
        model = run.model
        self.first_resource = len(model.machines)
        self.sure: defaultdict[int, list[int]] = defaultdict(list)  # by task, its lines in every mode
        for line, tasks in enumerate([*model.demands, *disjunctive_sets(model)], self.first_resource):
            for task in run.paced(tasks):
                self.sure[task].append(line)
        self.minds_neighbours = {
            machine.index
            for machine in model.machines
            if machine.no_idle or machine.index in model.setups or model.constraints.of(Consecutive)
        }
        self.lines: defaultdict[int, Bookings] = defaultdict(partial(Bookings, whole.starts, whole.ends))
        self._add(run.paced(in_time_order(whole, range(model.size))))

    def surround(self, cut: Cutout) -> None:
        lines = {line for task in cut.free for line in self._possible_lines(task)} - {NO_MACHINE}
        cut.machines = {line for line in lines if line < self.first_resource}
        for line in sorted(lines):
            cut.hold(self.lines[line].meeting(cut.opens, cut.closes))
        for machine in sorted(cut.machines & self.minds_neighbours):
            before, after = (
                self.lines[machine].last_before(cut.opens),
                self.lines[machine].first_after(cut.closes),
            )
            cut.hold(task for task in (before, after) if task is not None)
            if before is not None and before not in cut.free:
                cut.preceded.add(machine)

    def lift(self, change: Revision) -> None:
        for task in running(self.whole, change.tasks):
            for line in self.lines_of(task):
                self.lines[line].remove(task)

    def drop(self, change: Revision) -> None:
        self._add(change.tasks)

    def lines_of(self, task: int) -> set[int]:
        lines = {*held_by(self.whole, task), *self.sure.get(task, ())}
        if task in self.model.detailed and (mode := mode_in(self.model, self.whole, task)):
            lines.update(self.first_resource + resource for resource, _ in mode.demands)
        return lines

    def _add(self, tasks: Iterable[int]) -> None:
        for task in tasks:
            for line in () if task in self.whole.skipped else self.lines_of(task):
                self.lines[line].add(task)

    def _possible_lines(self, task: int) -> list[int]:
        lines = list(self.sure.get(task, ()))
        for mode in self.model.modes_of(task):
            lines.append(mode.machine)
            if task in self.model.detailed:
                lines += (*mode.candidates, *(self.first_resource + resource for resource, _ in mode.demands))
        return lines
