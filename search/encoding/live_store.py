"""The engine's store behind the interface that users' rules and branchings see."""

from collections.abc import Hashable, Iterable
from typing import Any

from dueline.engine.literals import FALSE, Literal, at_least, at_most, mirror, mirror_value, negated, negation
from dueline.engine.vectors import INFINITY
from dueline.instances.errors import ModelError, NoFixpointError
from dueline.instances.values import MAX_SUM_BITS, MAX_VALUE
from dueline.propagators.user.callback import CallbackPropagator
from dueline.propagators.user.rule_store import Because, Fact, Failure, Quantity, Store
from dueline.search.encoding.formulas import Point
from dueline.search.encoding.variables import TaskVariables


class LiveStore(Store):
    """Records each bound that is read. A rule that keeps no state would deduce the same from those alone.

    Without a `source` to put its deductions down to, it is read-only.
    """

    def __init__(self, tasks: TaskVariables) -> None:
        super().__init__(tasks.model)
        self._tasks = tasks
        self._domains = tasks.domains
        self._lower = tasks.domains.lower
        shortened = tasks.horizon < MAX_VALUE
        self._safe_until = tasks.horizon // 2 if shortened else INFINITY
        self.source: CallbackPropagator | None = None
        self.reads: dict[int, int] = {}
        self.context: dict[int, int] = {}  # part of every reason, a rule's own too
        self._memory: dict[Hashable, list[tuple[int, int, Any, dict[int, int]]]] = {}

    def begin_call(self) -> None:
        self._lower = self._domains.lower
        self.reads = {}
        self.context = {}

    def read_views(self, views: Iterable[int]) -> None:
        self.reads.update((view, self._lower[view]) for view in views)

    def literal(self, fact: Fact) -> Literal:
        if not isinstance(fact, Fact):
            raise ModelError(f"{fact!r} is not a fact; make one with store.starts_from and its kin")
        view, offset = self._point(fact.task, fact.quantity, fact.machine)
        return (at_least if fact.at_least else at_most)(view, fact.value - offset)

    def fail(self, because: Because = None) -> None:
        self._deduce(FALSE, 1, because, {})

    def remember(self, key: Hashable, value: Any) -> None:
        # What was read so far may have gone into the value, so recalling it will count as reading that.
        history, level = self._history(key), self._domains.level
        if history and history[-1][0] == level:
            history.pop()
        history.append((level, self._domains.serials.items[level], value, dict(self.reads)))

    def recall(self, key: Hashable, default: Any = None) -> Any:
        history = self._history(key)
        if not history:
            return default
        _, _, value, reads = history[-1]
        for view, bound in reads.items():
            self.reads[view] = max(bound, self.reads.get(view, bound))
        return value

    def _history(self, key: Hashable) -> list[tuple[int, int, Any, dict[int, int]]]:
        """The key's (level, that level's serial number, value, reads), less those backtracking has undone."""
        history, domains = self._memory.setdefault(key, []), self._domains
        while history and (
            history[-1][0] > domains.level or domains.serials.items[history[-1][0]] != history[-1][1]
        ):
            history.pop()
        return history

    def _point(self, task: int, quantity: Quantity, machine: int | None) -> Point:
        if quantity is Quantity.RUNS:
            return (
                self._tasks.presence[task] if machine is None else self._tasks.on[task].get(machine, FALSE)
            ), 0
        return (self._tasks.start if quantity is Quantity.START else self._tasks.end)[task]

    def _read(self, task: int, quantity: Quantity, lowest: bool, machine: int | None = None) -> int:
        view, offset = self._point(task, quantity, machine)
        if lowest:
            self.reads[view] = bound = self._lower[view]
            return bound + offset
        opposite = mirror(view)
        self.reads[opposite] = bound = self._lower[opposite]
        return mirror_value(bound) + offset

    def _impose(self, fact: Fact, because: Because) -> None:
        view, value = self.literal(fact)
        lower, presence = self._lower, self._tasks.presence[fact.task]
        if lower[view] >= value:
            return
        if value > self._safe_until and fact.at_least:
            self._refuse_if_unbounded(fact)
        if fact.quantity is Quantity.RUNS:
            self._deduce(view, value, because, {})
        elif lower[presence] > 0:
            self._deduce(view, value, because, {presence: 1})
        elif self._domains.is_refuted(view, value):
            self._deduce(negated(presence), 1, because, dict([negation((view, value))]))

    def _refuse_if_unbounded(self, fact: Fact) -> None:
        """Large weights shorten the horizon. Running into its end must not pass for a contradiction."""
        view, _ = self._point(fact.task, fact.quantity, fact.machine)
        latest = mirror_value(self._domains.root[mirror(view)])
        if fact.quantity is not Quantity.RUNS and latest > self._safe_until:
            raise NoFixpointError(
                f"it moves {self.model.names[fact.task]!r} to {fact.value}, where the weights times the time "
                f"near the limit of 2**{MAX_SUM_BITS}; scale the weights down, or give its tasks deadlines "
                "if it pushes them round in a circle with other constraints"
            )

    def _deduce(self, view: int, value: int, because: Because, also: dict[int, int]) -> None:
        if self.source is None:
            raise ModelError("a branching may only read the store")
        reason = dict(self.context)
        for known, bound in (
            *(self.reads.items() if because is None else self._given(because)),
            *also.items(),
        ):
            reason[known] = max(bound, reason.get(known, bound))
        if not self._domains.raise_to(view, value, self.source.statement(reason)):
            raise Failure

    def _given(self, because: Iterable[Fact]) -> list[Literal]:
        literals = [self.literal(fact) for fact in because]
        if any(self._lower[view] < value for view, value in literals):
            raise ModelError("`because` must list facts that hold now")
        return literals
