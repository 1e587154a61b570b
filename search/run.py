"""One solve in progress: what every algorithm reads, and where it reports."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Iterator, Mapping
from typing import TypeVar

import attrs

from dueline.engine.limits import Limits
from dueline.instances.checker import check
from dueline.instances.model import Model
from dueline.instances.objectives import Goal, objective_value
from dueline.instances.objectives.goal import terms_of
from dueline.instances.objectives.term import Term
from dueline.instances.result import Conflict, PropagatorStatistics, Statistics, relative_gap
from dueline.instances.schedule import Schedule
from dueline.search.branching.names import Branching

Item = TypeVar("Item")

_ITEMS_BETWEEN_CHECKS = 1000


@attrs.frozen(kw_only=True)
class Options:
    """The user's settings. `parameters` holds those of one algorithm, such as an FPTAS's epsilon."""

    seed: int = 0
    workers: int = 1
    disabled: frozenset[str] = frozenset()
    enabled: frozenset[str] = frozenset()
    branching: Branching | None = None
    parameters: Mapping[str, float] = attrs.field(factory=dict)


@attrs.frozen
class Incumbent:
    """A schedule with its value for each objective. One object, so Ctrl-C cannot split the two."""

    schedule: Schedule
    values: tuple[int, ...]


def _nothing() -> None:
    """The default hook."""


@attrs.define(eq=False)
class Run:
    """An algorithm reports schedules and bounds here as soon as it has them.

    A limit stops it by raising `LimitReached` from `limits.check()`, wherever it is; the run then still
    holds the best schedule and a true bound. `upper` and `lower` are for the first objective.
    """

    model: Model
    limits: Limits = attrs.field(factory=Limits)
    options: Options = attrs.field(factory=Options)
    ceilings: Mapping[Goal, int] = attrs.field(factory=dict)  # set by objectives of higher priority

    hint: Schedule | None = None  # a schedule to stay close to; it need not be feasible
    incumbent: Incumbent | None = None
    lower: int | None = None
    later_bounds: dict[int, int] = attrs.field(factory=dict)  # by the rank of the objective
    guarantee: int | None = None  # an approximation algorithm's bound on its error
    method: str = ""  # the algorithm that `auto` chose
    suspects: tuple[int, ...] | None = None  # tasks that seem to be infeasible alone; a lead, not a proof
    conflict: Conflict | None = None  # a minimal one, from an algorithm that knows its reason
    infeasible: bool = False
    proved: bool = False

    nodes: int = 0
    conflicts: int = 0
    propagators: dict[str, PropagatorStatistics] = attrs.field(factory=dict)

    on_schedule: Callable[[], None] = _nothing
    on_bound: Callable[[], None] = _nothing
    sync: Callable[[], None] = _nothing  # long searches call it between slices, to hear from other workers
    outbox: list[tuple[int, ...]] = attrs.field(factory=list)  # short learnt clauses, for other workers
    inbox: list[tuple[int, ...]] = attrs.field(factory=list)

    objectives: tuple[Goal, ...] = attrs.field(init=False)

    def __attrs_post_init__(self) -> None:
        self.objectives = self.model.objectives

    @property
    def objective(self) -> Goal:
        return self.objectives[0]

    @property
    def terms(self) -> list[Term]:
        """All that the objectives and the ceilings are made of."""
        return terms_of((*self.objectives, *self.ceilings))

    @property
    def best(self) -> Schedule | None:
        return None if self.incumbent is None else self.incumbent.schedule

    @property
    def upper(self) -> int | None:
        return None if self.incumbent is None else self.incumbent.values[0]

    @property
    def closed(self) -> bool:
        """Whether the best schedule is proved optimal, or the model infeasible."""
        if self.infeasible or self.proved:
            return True
        upper = self.upper
        return len(self.objectives) == 1 and None not in (upper, self.lower) and upper == self.lower

    def paced(self, items: Iterable[Item]) -> Iterator[Item]:
        """The items, for an uncompiled loop over all of a model, with the limits checked on the way."""
        for count, item in enumerate(items, 1):
            if not count % _ITEMS_BETWEEN_CHECKS:
                self.limits.check()
            yield item

    def offer(self, schedule: Schedule, value: int | None = None) -> bool:
        """Keep a schedule that is known to be feasible if it is the best so far; say whether it was.

        Passing its `value` saves computing it.
        """
        if value is None or len(self.objectives) > 1:
            values = tuple(objective_value(schedule, objective) for objective in self.objectives)
        else:
            values = (value,)
        if self.incumbent is not None and values >= self.incumbent.values:
            return False
        if any(objective_value(schedule, objective) > most for objective, most in self.ceilings.items()):
            return False
        self.incumbent = Incumbent(schedule, values)
        self.on_schedule()
        return True

    def propose(self, schedule: Schedule) -> bool:
        """`offer` a schedule that may break constraints its maker ignored, if the checker accepts it."""
        return not check(self.model, schedule) and self.offer(schedule)

    def raise_bound(self, bound: int) -> None:
        """No schedule has a first objective below `bound`."""
        if self.lower is None or bound > self.lower:
            self.lower = bound
            self.on_bound()

    def raise_later_bound(self, rank: int, bound: int) -> None:
        """No schedule that is optimal in the objectives before this one has it below `bound`."""
        self.later_bounds[rank] = max(bound, self.later_bounds.get(rank, bound))

    def is_within(self, gap: float) -> bool:
        """Whether the first objective that is still open is within this share of its value from its bound."""
        for rank, value in enumerate(self.incumbent.values if self.incumbent and not self.proved else ()):
            bound = self.later_bounds.get(rank) if rank else self.lower
            if bound != value:
                return bound is not None and relative_gap(value, bound) <= gap
        return False

    def prove_optimal(self) -> None:
        """No schedule beats the best one; if there is none, the model is infeasible."""
        if self.upper is None:
            self.prove_infeasible()
        else:
            self.raise_bound(self.upper)
            self.proved = True

    def prove_infeasible(self, suspects: Iterable[int] | None = None) -> None:
        """There is no schedule. `suspects` are the indexes of tasks that seem to have none even alone."""
        self.suspects = None if suspects is None else tuple(suspects)
        self.infeasible = True

    def count(self, name: str, work: PropagatorStatistics) -> None:
        """Add to the statistics of the propagators of this name."""
        before = attrs.astuple(self.propagators.get(name, PropagatorStatistics()))
        self.propagators[name] = PropagatorStatistics(
            *map(sum, zip(before, attrs.astuple(work), strict=True))
        )

    def statistics(self) -> Statistics:
        return Statistics(self.nodes, self.conflicts, dict(self.propagators))

    def add_effort(self, other: Statistics) -> None:
        self.nodes += other.nodes
        self.conflicts += other.conflicts
        for name, work in other.propagators.items():
            self.count(name, work)

    def side_run(self, model: Model) -> Run:
        """A run on another model, such as a relaxation, under the same limits and with one worker."""
        return Run(model, self.limits, attrs.evolve(self.options, workers=1, branching=None))
