"""Users' rules. A small one comes into a cut with all its tasks; every one judges the whole afterwards."""

from collections import defaultdict
from collections.abc import Iterable

from dueline.instances.schedule import Schedule
from dueline.search.neighbourhoods.cutouts.cut import Cutout, Cutter, Revision
from dueline.search.neighbourhoods.cutouts.relations import MOST_NAMED
from dueline.search.run import Run


class RuleCutter(Cutter):
    """A rule that keeps a state of its own is never shown a part."""

    def __init__(self, run: Run, whole: Schedule) -> None:
        super().__init__(run, whole, run.model.propagators)
        self.named = [[run.model.index_of(task) for task in rule.tasks] for rule in run.paced(self.records)]
        self.naming: defaultdict[int, list[int]] = defaultdict(list)
        for at, tasks in enumerate(run.paced(self.named)):
            for task in tasks:
                self.naming[task].append(at)
        self.may_carry = True
        self.carried: list[int] = []

    def surround(self, cut: Cutout) -> None:
        touched = self._touched(cut.free) if self.may_carry else []
        self.carried = [
            at
            for at in touched
            if len(self.named[at]) <= MOST_NAMED and not getattr(self.records[at], "stateful", True)
        ]
        for at in self.carried:
            cut.hold(self.named[at])

    def carry(self, cut: Cutout) -> None:
        cut.model.propagators = [self.records[at] for at in self.carried]

    def judge(self, change: Revision) -> tuple[bool, int]:
        """Whether the rules on these tasks accept the whole as it is now, and how many tasks they have."""
        touched = self._touched(change.tasks)
        size = sum(len(self.named[at]) for at in touched)
        return all(self.records[at].accepts(self.whole) for at in touched), size

    def _touched(self, tasks: Iterable[int]) -> list[int]:
        return sorted({at for task in tasks for at in self.naming.get(task, ())})
