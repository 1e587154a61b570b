"""The precedences that a table states: the steps of each job, and the column `after`."""

from collections import Counter
from collections.abc import Iterator

from dueline.instances.entities import Precedence
from dueline.instances.formats.faults import quoted
from dueline.instances.formats.tables.cells import NOTHING, split_list
from dueline.instances.formats.tables.jobs import Steps
from dueline.instances.formats.tables.naming import Identity, unknown
from dueline.instances.formats.tables.table import Table
from dueline.instances.milestones import milestone_name
from dueline.instances.model import Model

_MOST_ARCS_A_ROW = 32
"""Beyond this, groups of rows are ordered by way of milestones."""


def add_order(model: Model, table: Table, identity: Identity, steps_of: dict[str, Steps]) -> None:
    waits = list(_predecessors(model, table, identity, steps_of)) if table.filled("after") else []
    order = _Order(model)
    for job, steps in steps_of.items():
        order.add_steps(job, steps)
    waiting = Counter(earlier for earlier, _ in waits if isinstance(earlier, str))
    ends = {job: order.end_of(job, steps, waiting[job]) for job, steps in steps_of.items() if job in waiting}
    for earlier, row in waits:
        order.link(ends[earlier] if isinstance(earlier, str) else [earlier], [row])
    if order.arcs:
        model.precedences += dict.fromkeys(order.arcs) if waits else order.arcs


class _Order:
    def __init__(self, model: Model) -> None:
        self.model = model
        self.arcs: list[Precedence] = []
        self.release = min(0, min(model.releases, default=0))
        # A maximum over optional tasks only is at least 0, which a compulsory milestone before 0 would undo.
        self.takes_milestones = self.release == 0 or len(model.optional) < model.size

    def link(self, earlier: list[int], later: list[int]) -> None:
        self.arcs += (Precedence(before, after) for before in earlier for after in later)

    def add_steps(self, job: str, steps: Steps) -> None:
        is_dense = self._is_dense(self._pairs_in(steps), sum(map(len, steps)))
        earlier: list[int] = []
        for position, step in enumerate(steps, 1):
            self.link(earlier, step)
            earlier = earlier + step if self._may_be_skipped(step) else step
            if is_dense and position < len(steps):
                earlier = self._milestone(milestone_name(job, position), earlier)

    def end_of(self, job: str, steps: Steps, waiting: int) -> list[int]:
        """What each of so many tasks must follow in order to follow the whole job."""
        rows = [row for step in steps for row in step]
        is_dense = self._is_dense(len(rows) * waiting, len(rows) + waiting)
        return self._milestone(milestone_name(job), rows) if is_dense else rows

    def _may_be_skipped(self, step: list[int]) -> bool:
        """A precedence with a skipped task is void, so the order must reach across such a step."""
        return self.model.optional.issuperset(step)

    def _pairs_in(self, steps: Steps) -> int:
        pairs = earlier = 0
        for step in steps:
            pairs += earlier * len(step)
            earlier = len(step) + (earlier if self._may_be_skipped(step) else 0)
        return pairs

    def _is_dense(self, pairs: int, rows: int) -> bool:
        return self.takes_milestones and pairs > _MOST_ARCS_A_ROW * rows

    def _milestone(self, name: str, earlier: list[int]) -> list[int]:
        milestone = [self.model.add_task(name, 0, release=self.release, weight=0).index]
        self.link(earlier, milestone)
        return milestone


def _predecessors(
    model: Model, table: Table, identity: Identity, steps_of: dict[str, Steps]
) -> Iterator[tuple[int | str, int]]:
    """What each row comes after: a row, or a job by its name.

    An entry is an operation of the same job, any task, or a whole job, tried in that order.
    """
    column, jobs = table["after"], identity.jobs or [""] * table.size
    in_job = {(jobs[row], label): row for row, label in enumerate(identity.labels) if jobs[row]}
    in_job |= {(jobs[row], name): row for row, name in enumerate(identity.names) if jobs[row]}

    def named(name: str, job: str) -> list[int | str]:
        if (job, name) in in_job:
            return [in_job[job, name]]
        if model.has_task(name):
            return [model.index_of(name)]
        return [name] if name in steps_of else []

    for row, cell in enumerate(column.names):
        job = jobs[row]
        if cell.casefold() in NOTHING and not named(cell, job):
            continue
        for entry in [cell] if named(cell, job) else split_list(cell):
            words = [entry] if named(entry, job) else [w.removesuffix(".0") for w in entry.split()]
            if not all(named(word, job) for word in words):
                raise column.fault(row, unknown(entry, "task or job", model.names))
            earlier = [before for word in words for before in named(word, job)]
            if row in earlier or job in earlier:
                raise column.fault(row, f"task {quoted(model.names[row])} cannot come after itself")
            yield from ((before, row) for before in earlier)
