"""Records that name their tasks. One that names a free task comes along, and its others join the boundary."""

from collections import defaultdict
from collections.abc import Iterable, Iterator, Sequence
from typing import Any

from dueline.instances.constraints.same_order import SameOrder
from dueline.instances.constraints.same_sequence import SameSequence
from dueline.instances.constraints.span import Span
from dueline.instances.entities import NO_JOB
from dueline.instances.schedule import Schedule
from dueline.instances.timing import running
from dueline.search.neighbourhoods.cutouts.cut import Cutout, Cutter
from dueline.search.run import Run

MOST_NAMED = 48
"""A record or a rule of more tasks does not bring them all."""
_MOST_PARTNERS = 8


class _Everyone(dict[int, int]):
    """Keeps every task in its place, and so learns which a record asks for."""

    def __contains__(self, task: object) -> bool:
        return True

    def __missing__(self, task: int) -> int:
        return self.setdefault(task, task)


class RecordCutter(Cutter):
    """For any kind. Under a record too large to bring all its tasks, the free ones keep their choices."""

    def __init__(self, run: Run, whole: Schedule, records: list[Any]) -> None:
        super().__init__(run, whole, records)
        self.named = [self._tasks_of(record) for record in run.paced(records)]
        self.naming: defaultdict[int, list[int]] = defaultdict(list)  # by task, the places of its records
        for at, tasks in enumerate(run.paced(self.named)):
            for task in tasks:
                self.naming[task].append(at)
        self.touched: list[int] = []  # by the last cut

    def partners(self, task: int) -> Iterable[int]:
        named = (self.named[at] for at in self.naming.get(task, ())[:_MOST_PARTNERS])
        return (other for tasks in named if len(tasks) <= _MOST_PARTNERS for other in tasks)

    def surround(self, cut: Cutout) -> None:
        self.touched = sorted({at for task in self._concerned(cut) for at in self.naming.get(task, ())})
        for at in self.touched:
            cut.looked_at += len(self.named[at])
            self._surround(cut, self.records[at], self.named[at])

    def carry(self, cut: Cutout) -> None:
        self._carry_restricted(cut, (self.records[at] for at in self.touched))

    def _tasks_of(self, record: Any) -> Sequence[int]:
        record.restricted(everyone := _Everyone())
        return list(everyone)

    def _concerned(self, cut: Cutout) -> Iterable[int]:
        return cut.free

    def _surround(self, cut: Cutout, record: Any, tasks: Sequence[int]) -> None:
        if record.disjunctive_sets():
            return  # its bookings have brought those that matter
        if len(tasks) <= MOST_NAMED:
            cut.hold(tasks)
        else:
            cut.committed.update(cut.free.keys() & tasks)


class ConsecutiveCutter(RecordCutter):
    """A free task must not come between two others either."""

    def _concerned(self, cut: Cutout) -> Iterable[int]:
        return cut.free | cut.held


class LagCutter(RecordCutter):
    """For records that speak of two tasks' times alone. Only a maximum lag makes them partners."""

    def partners(self, task: int) -> Iterable[int]:
        places = self.naming.get(task, ())[: 4 * _MOST_PARTNERS]
        return (other for at in places if self._is_tight(self.records[at]) for other in self.named[at])

    def _is_tight(self, record: Any) -> bool:
        return any(arc.max_lag is not None for arc in record.implied() or (record,))

    def _tasks_of(self, record: Any) -> Sequence[int]:
        (arc,) = record.implied() or (record,)
        return arc.before, arc.after

    def _surround(self, cut: Cutout, record: Any, tasks: Sequence[int]) -> None:
        cut.note(running(self.whole, tasks))


def _outermost(cut: Cutout, tasks: Iterable[int]) -> list[int]:
    """Of those that run and are not free, the first to start and the last to end."""
    whole = cut.whole
    fixed = [task for task in running(whole, tasks) if task not in cut.free]
    return [min(fixed, key=whole.starts.__getitem__), max(fixed, key=whole.ends.__getitem__)] if fixed else []


class SpanCutter(RecordCutter):
    def partners(self, task: int) -> Iterable[int]:
        return (self.records[at].task for at in self.naming.get(task, ()))

    def carry(self, cut: Cutout) -> None:
        for span in (self.records[at] for at in self.touched):
            if members := tuple(cut.place[task] for task in span.members if task in cut.place):
                cut.model.constraints.add(Span(cut.place[span.task], members))

    def _surround(self, cut: Cutout, record: Any, tasks: Sequence[int]) -> None:
        cut.note([record.task, *(_outermost(cut, record.members) or record.members[:1])])


class StageCutter(RecordCutter):
    def partners(self, task: int) -> Iterable[int]:
        return ()

    def _surround(self, cut: Cutout, record: Any, tasks: Sequence[int]) -> None:
        """Between two stages with free tasks, only the outermost of all the others matter."""
        between: list[int] = []
        for stage in record.stages:
            if cut.free.keys().isdisjoint(stage):
                between += stage
            else:
                cut.note([*_outermost(cut, between), *_outermost(cut, stage)])
                between = []
        cut.note(_outermost(cut, between))


class OneOrderCutter(Cutter):
    """For machines that keep one order: a job or a position that is in the cut comes with all its tasks."""

    def __init__(self, run: Run, whole: Schedule, records: list[Any]) -> None:
        super().__init__(run, whole, records)
        self.mates: defaultdict[int, list[tuple[int, list[int]]]] = defaultdict(
            list
        )  # (record, group) by task
        for at, record in enumerate(records):
            for group in run.paced(self._groups(record)):
                for task in group:
                    self.mates[task].append((at, group))
        self.touched: list[int] = []

    def partners(self, task: int) -> Iterable[int]:
        return (mate for _, group in self.mates.get(task, ()) for mate in group[:MOST_NAMED])

    def surround(self, cut: Cutout) -> None:
        touched = {at for task in cut.free for at, _ in self.mates.get(task, ())}
        groups = {
            id(g): g for task in cut.free | cut.held for at, g in self.mates.get(task, ()) if at in touched
        }
        self.touched = sorted(touched)
        for group in groups.values():
            cut.hold(running(self.whole, group))
            cut.counted.update(group)

    def carry(self, cut: Cutout) -> None:
        records = [self.records[at] for at in self.touched]
        cut.looked_at += sum(
            record.count(self.model) // 6 for record in records if isinstance(record, SameSequence)
        )
        self._carry_restricted(cut, records)

    def _groups(self, record: SameOrder | SameSequence) -> Iterator[list[int]]:
        groups: defaultdict[int, list[int]] = defaultdict(list)
        if isinstance(record, SameSequence):
            for _, position, task in record.visits():
                groups[position].append(task)
        else:
            for task, job in enumerate(self.model.job_of):
                if job != NO_JOB:
                    groups[job].append(task)
        return iter(groups.values())
