"""What the code that puts a constraint, or a term of an objective, on the store has to work with."""

from collections.abc import Callable, Collection, Sequence
from functools import cached_property
from typing import Any, NamedTuple

import attrs

from dueline.instances.layers import KindTable
from dueline.instances.model import Model
from dueline.instances.objectives.goal import terms_of
from dueline.search.encoding.budgets import Budget
from dueline.search.encoding.linear_sums import LinearSums
from dueline.search.encoding.orders import Orders
from dueline.search.encoding.ties import TightBlocks
from dueline.search.encoding.variables import TaskVariables


def _no_setup(before: int | None, after: int) -> int:
    return 0


@attrs.define
class Succession:
    """What a machine asks of two tasks that follow each other directly."""

    least_gap: Callable[[int | None, int], int] = _no_setup  # from None, the earliest start of the first task
    is_exact: bool = False  # whether the gap may not be longer either


class Lineup(NamedTuple):
    """The tasks that may take time on a machine with a `Succession`. A pair is at i * len(members) + j."""

    members: dict[int, int]  # by task, its number
    here: list[int]  # the Booleans for taking time on it
    before: list[int]  # by pair: true only if both are here


class BusyTime(NamedTuple):
    """If `guard` is true, some of the tasks run, and the last ends at least `work` after the first starts."""

    tasks: Sequence[int]
    work: int  # a view
    guard: int


@attrs.define
class Posting:
    """A solution is read off the lower bounds, where edges and clauses hold by themselves.

    A propagator that is only sure to reject a wrong schedule once starts are fixed puts its tasks in `timed`.
    Machines are posted after the constraints, all at once, since they share a budget of order Booleans.
    """

    tasks: TaskVariables
    orders: Orders
    rules: Collection[str]  # the built-in rules that are on
    disabled: Collection[str]  # and those that the user has switched off
    timed: set[int] = attrs.field(factory=set)
    integers: list[int] = attrs.field(factory=list)  # further variables that must be fixed, by even view
    budgets: list[Budget] = attrs.field(factory=list)  # those that depend on modes
    workloads: list[Budget] = attrs.field(factory=list)  # of resources, with the capacity as their rate
    groups: list[Sequence[int]] = attrs.field(factory=list)  # to be kept apart as on a machine
    successions: dict[int, Succession] = attrs.field(factory=dict)  # by machine
    lines: dict[int, Lineup] = attrs.field(factory=dict)  # by machine, once the machines are posted
    sums: LinearSums = attrs.Factory(lambda self: LinearSums(self.tasks), takes_self=True)
    batch_lines: dict[int, Lineup] = attrs.field(
        factory=dict
    )  # all members; `lines` has the batches' leaders
    busy_times: list[BusyTime] = attrs.field(factory=list)  # of the batch machines
    after_machines: list[Callable[[], None]] = attrs.field(factory=list)

    @cached_property
    def ties(self) -> TightBlocks:
        return TightBlocks(self.tasks.model, self.tasks.horizon)

    def order_on(self, machine: int, first: int, second: int) -> tuple[int, int]:
        """The Booleans for either order of two tasks that hold this machine. Only after the machines.

        In one batch, neither is true.
        """
        line, durations = self.batch_lines.get(machine) or self.lines.get(machine), self.tasks.model.durations
        if line is None or not ((durations[first] and durations[second]) or machine in self.batch_lines):
            return self.orders.on_any_machine(first, second)
        i, j, size = line.members[first], line.members[second], len(line.members)
        return line.before[i * size + j], line.before[j * size + i]


CONSTRAINTS = KindTable[Callable[[Posting, Any], None]](__package__, "the search")
"""Each entry posts one record."""

TERMS = KindTable[Callable[[Posting, Any], int]](__package__, "the search")
"""Each entry returns the view of a variable that is at least the term's value, and can always equal it."""


def refusal(model: Model) -> str | None:
    """What the model has that cannot be posted; None if there is nothing."""
    for kind, _ in model.constraints.by_kind():
        if CONSTRAINTS.get(kind) is None:
            return f"the search does not know {kind.noun}"
    for term in terms_of(model.stated_objectives):
        if TERMS.get(type(term)) is None:
            return f"the search does not know the objective {term.name}"
    return None
