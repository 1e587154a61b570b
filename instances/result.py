"""What a solve returns."""

import math
from collections.abc import Callable
from enum import StrEnum
from typing import ClassVar

import attrs

from dueline.instances.errors import ModelError
from dueline.instances.linear.expressions import Expression, value_in
from dueline.instances.model import Model
from dueline.instances.schedule import Schedule


class Status(StrEnum):
    """`feasible` is a schedule without a proof; `unknown` is neither a schedule nor a proof."""

    OPTIMAL = "optimal"
    FEASIBLE = "feasible"
    INFEASIBLE = "infeasible"
    UNKNOWN = "unknown"


@attrs.frozen
class Conflict:
    """Tasks, by name, that cannot be scheduled even alone, and the reason in words.

    If `minimal`, they can be without any one of them; otherwise the minimising was cut short.
    """

    tasks: tuple[str, ...]
    minimal: bool
    explanation: str

    def __str__(self) -> str:
        return self.explanation


@attrs.frozen
class Progress:
    """The best objective and the bound at one moment of a run."""

    seconds: float
    objective: int | None
    bound: int | None


@attrs.frozen
class PropagatorStatistics:
    """The work of one kind of propagator. `seconds` is sampled for the built-in ones."""

    calls: int = 0
    prunings: int = 0
    failures: int = 0
    seconds: float = 0.0


@attrs.frozen
class Statistics:
    """Search effort. `propagators` is keyed by the rule's name."""

    nodes: int = 0
    conflicts: int = 0
    propagators: dict[str, PropagatorStatistics] = attrs.field(factory=dict)


def relative_gap(value: int, bound: int) -> float:
    """How far a value may be from the optimum, as a share of its own size."""
    return 0.0 if value == bound else (value - bound) / abs(value) if value else math.inf


@attrs.frozen(kw_only=True)
class Result:
    """The outcome of a solve. Its schedule has passed the checker.

    `objective` and `bound` are for the first objective: no schedule is better than `bound`. `objectives`
    has the values of all, in order of priority. `guarantee` is the most by which an approximation
    algorithm's value can exceed the optimum. `conflict` says why an infeasible model has no schedule;
    `bottleneck`, on request, why no schedule beats an optimum. `stopped_by` is "time-limit",
    "memory-limit", "gap", "patience", "interrupt" or "request" if the run was cut short.
    """

    model: Model = attrs.field(repr=False, eq=False)
    status: Status
    objective: int | None = None
    bound: int | None = None
    schedule: Schedule | None = attrs.field(default=None, repr=False)
    objectives: tuple[int, ...] = attrs.field(default=(), repr=False)
    guarantee: int | None = attrs.field(default=None, repr=False)
    seconds: float = 0.0
    algorithm: str = ""
    stopped_by: str | None = attrs.field(default=None, repr=False)
    conflict: Conflict | None = attrs.field(default=None, repr=False)
    bottleneck: Conflict | None = attrs.field(default=None, repr=False)
    statistics: Statistics = attrs.field(factory=Statistics, repr=False)
    history: tuple[Progress, ...] = attrs.field(default=(), repr=False)

    # Drawing belongs to a higher layer, which the `dueline` package plugs in here.
    html_view: ClassVar[Callable[["Result"], str] | None] = None

    @property
    def gap(self) -> float | None:
        """(objective - bound) / |objective|. Infinite for an unproved 0; None if either is missing."""
        if self.objective is None or self.bound is None:
            return None
        return relative_gap(self.objective, self.bound)

    def value(self, expression: Expression | str | int) -> int:
        """What a variable, given by itself or by name, or any linear expression comes to in the schedule."""
        if self.schedule is None:
            raise ModelError(f"the result is {self.status}, so it has no schedule and no values")
        wanted = self.model.variable(expression) if isinstance(expression, str) else expression
        return value_in(wanted, self.schedule.model, self.schedule)

    def _repr_html_(self) -> str | None:
        """What a notebook shows."""
        return None if Result.html_view is None else Result.html_view(self)
