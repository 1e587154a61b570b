"""Linear constraints and costs. In a cut, all that is not free in them is a constant."""

from collections import defaultdict
from collections.abc import Iterable, Iterator
from itertools import chain
from random import Random
from typing import Any

from dueline.instances.constraints.side_constraints import SideConstraints
from dueline.instances.constraints.user_variables import UserVariables
from dueline.instances.linear.constraint import LinearConstraint
from dueline.instances.linear.quantities import OfTask, Products, Quantity, Unknown, moved, total_of, value_of
from dueline.instances.schedule import Schedule
from dueline.search.neighbourhoods.cutouts.cut import Cutout, Cutter, Revision
from dueline.search.run import Run

Subject = int | Unknown
"""What a quantity speaks of: a task or a variable."""

_MOST_UNKNOWNS = 24
_USUAL_ROWS = 30  # a variable in more is set free so seldom that it costs no more on average
_SHORT_ROW = 6  # in tasks and variables


def _subject_of(quantity: Quantity) -> Subject:
    return quantity.task if isinstance(quantity, OfTask) else quantity


def free_subjects(cut: Cutout) -> list[Subject]:
    return [*cut.free, *cut.unknowns]


class Summands:
    """The products of one sum, by their subjects."""

    def __init__(self, products: Products) -> None:
        self.by_subject: dict[Subject, Products] = {}
        for quantity, factor in products:
            subject = _subject_of(quantity)
            self.by_subject[subject] = (*self.by_subject.get(subject, ()), (quantity, factor))

    def of(self, subjects: Iterable[Subject]) -> Products:
        return tuple(chain.from_iterable(self.by_subject.get(subject, ()) for subject in subjects))


def placed(cut: Cutout, products: Iterable[tuple[Quantity, Any]]) -> tuple[tuple[Quantity, Any], ...]:
    return tuple((moved(quantity, cut.place), factor) for quantity, factor in products)


class RunningRow:
    """A constraint, with its sum and the number of skipped tasks that make it void in the whole schedule."""

    def __init__(self, row: LinearConstraint, whole: Schedule) -> None:
        self.row = row
        self.summands = Summands(row.products)
        self.timed = set(row.timed_tasks)
        self.subjects = list(dict.fromkeys(_subject_of(quantity) for quantity, _ in row.parts))
        self.unknowns = [subject for subject in self.subjects if isinstance(subject, Unknown)]
        self.total, self.voiding = self.share(self.subjects, whole)

    def share(self, subjects: list[Subject], whole: Schedule) -> tuple[int, int]:
        """What these add to the two."""
        voiding = sum(subject in self.timed and subject in whole.skipped for subject in subjects)
        return total_of(self.summands.of(subjects), whole), voiding

    def among(self, cut: Cutout, free: list[Subject]) -> LinearConstraint | None:
        """None if what stays makes it void."""
        total, voiding = self.share(free, cut.whole)
        fixed = (pair for pair in self.row.only_if if _subject_of(pair[0]) not in free)
        if self.voiding > voiding or any(value_of(part, cut.whole) != wanted for part, wanted in fixed):
            return None
        only_if = placed(cut, (pair for pair in self.row.only_if if _subject_of(pair[0]) in free))
        limit = self.row.limit - (self.total - total)
        return LinearConstraint(placed(cut, self.summands.of(free)), self.row.sign, limit, only_if)


class LinearCutter(Cutter):
    """It serves the variables too. It frees one at random, and those that share rows with what is free."""

    def __init__(self, run: Run, whole: Schedule, random: Random) -> None:
        super().__init__(run, whole, [])
        self.random = random
        self.unknowns = run.model.constraints.table(UserVariables).unknowns
        self.rows_of: defaultdict[Subject, list[RunningRow]] = defaultdict(list)
        for stated in run.paced(run.model.constraints.table(SideConstraints).rows):
            row = RunningRow(stated, whole)
            for subject in row.subjects:
                self.rows_of[subject].append(row)

    def partners(self, task: int) -> Iterable[int]:
        rows = (row for row in self.rows_of.get(task, ())[:_SHORT_ROW] if len(row.subjects) <= _SHORT_ROW)
        return (
            other for row in rows if row.row.sign == "==" for other in row.subjects if isinstance(other, int)
        )

    def surround(self, cut: Cutout) -> None:
        for unknown in self._candidates(cut) if self.unknowns else ():
            if self.random.random() * len(self.rows_of.get(unknown, ())) < _USUAL_ROWS:
                cut.unknowns.append(unknown)
            if len(cut.unknowns) == _MOST_UNKNOWNS:
                return

    def carry(self, cut: Cutout) -> None:
        cut.model.constraints.table(UserVariables).unknowns.extend(cut.unknowns)
        for row, free in self._touched(free_subjects(cut)).items():
            cut.looked_at += 200 + 100 * len(free)
            if (part := row.among(cut, free)) is not None:
                cut.model.constraints.table(SideConstraints).rows.append(part)

    def lift(self, change: Revision) -> None:
        self._count(change, -1)

    def drop(self, change: Revision) -> None:
        self._count(change, 1)

    def _count(self, change: Revision, sign: int) -> None:
        for row, subjects in self._touched([*change.tasks, *change.variables]).items():
            total, voiding = row.share(subjects, self.whole)
            row.total += sign * total
            row.voiding += sign * voiding

    def _touched(self, subjects: list[Subject]) -> dict[RunningRow, list[Subject]]:
        rows: dict[RunningRow, list[Subject]] = {}
        for subject in subjects:
            for row in self.rows_of.get(subject, ()):
                rows.setdefault(row, []).append(subject)
        return rows

    def _candidates(self, cut: Cutout) -> Iterator[Unknown]:
        """Each once, breadth first."""
        first = self.random.choice(self.unknowns)
        seen, queue = {first}, [*free_subjects(cut), first]
        yield first
        for subject in queue:  # it grows on the way
            is_free = not isinstance(subject, Unknown) or subject in cut.unknowns
            for row in self._some(self.rows_of.get(subject, []) if is_free else []):
                for unknown in self._some(row.unknowns):
                    if unknown not in seen:
                        seen.add(unknown)
                        queue.append(unknown)
                        yield unknown

    def _some(self, things: list[Any]) -> list[Any]:
        return things if len(things) <= _SHORT_ROW else self.random.sample(things, _SHORT_ROW)
