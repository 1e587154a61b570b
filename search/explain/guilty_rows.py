"""Of the linear constraints among some tasks that have no schedule, those that are at fault."""

from collections.abc import Collection, Sequence

from dueline.instances.constraints.side_constraints import SideConstraints
from dueline.instances.derive import copy_of
from dueline.instances.model import Model
from dueline.search.explain.deletion import Finding, Suspects
from dueline.search.explain.judges import SearchJudge
from dueline.search.run import Run


class GuiltyRows:
    """Deletion takes the constraints for its tasks. A limit may end it anywhere: `part` stays at fault."""

    monotone = True

    def __init__(self, part: Model, run: Run) -> None:
        self._whole, self._run = part, run
        self._suspects = Suspects(range(len(part.constraints.table(SideConstraints).rows)))

    @property
    def part(self) -> Model:
        return self._with(self._suspects.tasks)

    def minimise(self) -> None:
        self._suspects.minimise(self)

    def without(self, tasks: Sequence[int], dropped: Collection[int]) -> Finding:
        kept = [row for row in tasks if row not in dropped]
        blamed, _ = SearchJudge(self._with(kept), self._run).without(range(self._whole.size), ())
        return (None if blamed is None else kept), ()

    def _with(self, kept: Sequence[int]) -> Model:
        if len(kept) == len(self._whole.constraints.table(SideConstraints).rows):
            return self._whole
        part = copy_of(self._whole)
        rows = part.constraints.table(SideConstraints).rows
        rows[:] = [rows[row] for row in kept]
        return part
