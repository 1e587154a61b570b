"""The goals of a cut. Each differs by a constant from the goal of the whole, whatever the free tasks do."""

from bisect import bisect_left, insort
from collections import defaultdict
from collections.abc import Iterable

import attrs

from dueline.instances.entities import NO_JOB
from dueline.instances.objectives import Goal
from dueline.instances.objectives.linear_cost import LinearCost
from dueline.instances.objectives.maxima import Maximum, MaxTardiness
from dueline.instances.objectives.sums import FlowTime, Sum
from dueline.instances.objectives.term import Term
from dueline.instances.schedule import Schedule
from dueline.instances.timing import running
from dueline.search.neighbourhoods.cutouts.cut import Cutout, Cutter, Revision
from dueline.search.neighbourhoods.cutouts.linear import Summands, free_subjects, placed
from dueline.search.run import Run


@attrs.frozen(eq=False)
class PartGoal(Goal):
    """Its factors are the model's own, so unlike a `WeightedSum` it asks for no units."""

    summands: tuple[tuple[Term, int], ...]

    @property
    def terms(self) -> tuple[tuple[Term, int], ...]:
        return self.summands


class Ranking:
    """The tasks that run, by what each would make a maximum."""

    def __init__(self, run: Run, whole: Schedule, term: Maximum | MaxTardiness) -> None:
        self.whole = whole
        self.dates: defaultdict[int, list[tuple[int, int]]] = defaultdict(list)  # (due, weight) by task
        for item in run.paced(term.items(run.model)):
            for task in item.tasks:
                self.dates[task].append((item.due, 1 if isinstance(term, Maximum) else item.weight))
        self.entries = sorted(self._entries(run.paced(self.dates)))

    def worst_outside(self, cut: Cutout) -> int | None:
        return next((task for _, task in reversed(self.entries) if task not in cut.free), None)

    def remove(self, tasks: Iterable[int]) -> None:
        for entry in self._entries(tasks):
            del self.entries[bisect_left(self.entries, entry)]

    def add(self, tasks: Iterable[int]) -> None:
        for entry in self._entries(tasks):
            insort(self.entries, entry)

    def _entries(self, tasks: Iterable[int]) -> list[tuple[int, int]]:
        ends, skipped, dates = self.whole.ends, self.whole.skipped, self.dates
        dated = (task for task in tasks if task in dates and task not in skipped)
        return [(max(weight * (ends[task] - due) for due, weight in dates[task]), task) for task in dated]


class CostCutter(Cutter):
    """A job brings the last of its other tasks, and a maximum the worst task outside."""

    def __init__(self, run: Run, whole: Schedule) -> None:
        super().__init__(run, whole, [])
        model, terms = run.model, dict.fromkeys(run.terms)
        self.rankings = [
            Ranking(run, whole, term) for term in terms if isinstance(term, Maximum | MaxTardiness)
        ]
        self.sums = {term: Summands(term.products) for term in terms if isinstance(term, LinearCost)}
        self.members: defaultdict[int, list[int]] = defaultdict(list)  # by job, if a sum counts jobs
        for task, job in enumerate(model.job_of if any(isinstance(term, Sum) for term in terms) else ()):
            self.members[job].append(task)
        self.members.pop(NO_JOB, None)
        self.arrivals = FlowTime().job_dates(model) if FlowTime() in terms else None

    def surround(self, cut: Cutout) -> None:
        witnesses = [task for ranking in self.rankings if (task := ranking.worst_outside(cut)) is not None]
        for job in dict.fromkeys(self.model.job_of[task] for task in cut.free) if self.members else ():
            members = self.members.get(job, ())
            cut.looked_at += len(members)
            if fixed := [task for task in running(self.whole, members) if task not in cut.free]:
                witnesses.append(max(fixed, key=self.whole.ends.__getitem__))
        cut.note(witnesses)
        cut.counted.update(witnesses)

    def carry(self, cut: Cutout) -> None:
        """A job's arrival may be that of a task which is not in the cut."""
        if self.arrivals is not None:
            stated = self.model.jobs
            cut.model.jobs[:] = (
                attrs.evolve(job, release=self.arrivals[stated.find(job.name).index])
                for job in cut.model.jobs
            )

    def goal_for(self, cut: Cutout, goal: Goal) -> Goal:
        return PartGoal(tuple((self._term_for(cut, term), factor) for term, factor in goal.terms))

    def lift(self, change: Revision) -> None:
        for ranking in self.rankings:
            ranking.remove(change.tasks)

    def drop(self, change: Revision) -> None:
        for ranking in self.rankings:
            ranking.add(change.tasks)

    def _term_for(self, cut: Cutout, term: Term) -> Term:
        if isinstance(term, LinearCost):
            return LinearCost(placed(cut, self.sums[term].of(free_subjects(cut))), 0, term.text)
        return term.restricted(cut.place)
