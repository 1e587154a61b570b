"""Tells an objective that falls without end, as tasks are put off, from one that has a least value."""

from math import isqrt

from dueline.engine.literals import Literal, at_most
from dueline.engine.meter import MILLISECOND
from dueline.instances.errors import UnboundedError
from dueline.instances.horizon import horizon, may_reward_any_delay, widest_horizon
from dueline.search.encoding.encoding import Encoding
from dueline.search.run import Run

_SHORTEST_TRY = 20 * MILLISECOND
_GROWTH_BETWEEN_TRIES = 4  # of all the work


def refuse_far_optimum(run: Run) -> None:
    """The best schedule within the limit of times is no optimum if it has been driven to that limit."""
    if run.best is None or not may_reward_any_delay(run.model, run.objective):
        return
    model, ends = run.model, run.best.ends
    limit = widest_horizon(model, [run.objective, *run.ceilings])
    far = (horizon(model, run.ceilings) + limit) // 2
    for task in (task for task, end in enumerate(ends) if end > far and task not in run.best.skipped):
        raise UnboundedError(str(run.objective), model.names[task])


class FarProbe:
    """Looks for a value below any that schedules of a sensible length have. Else the search would first
    prove an optimum at each length on the way to the limit. A try that does not finish is repeated later.
    """

    def __init__(self, run: Run, encoding: Encoding) -> None:
        self.run, self.encoding = run, encoding
        self.floor: int | None = None  # of the objective, in schedules of a sensible length
        self.next_try: int | None = 0 if may_reward_any_delay(run.model, run.objective) else None

    def is_due(self) -> bool:
        return self.next_try is not None and self.encoding.store.meter.steps >= self.next_try

    def begin(self) -> tuple[Literal, int] | None:
        """At the root: what to assume, and until when on the meter. None if the objective is bounded."""
        encoding, steps = self.encoding, int(self.encoding.store.meter.steps)
        if self.floor is None:
            self.floor = self._floor()
        if self.floor is None or encoding.store.domains.lower[encoding.cost] >= self.floor:
            self.next_try = None
            return None
        last = steps + max(_SHORTEST_TRY, steps)
        self.next_try = _GROWTH_BETWEEN_TRIES * last
        return at_most(encoding.cost, self.floor - 1), last

    def judge(self) -> None:
        """After each new schedule."""
        if self.floor is not None and self.run.upper is not None and self.run.upper < self.floor:
            refuse_far_optimum(self.run)

    def _floor(self) -> int | None:
        """A sensible length is as many times the model's own as it is below the limit."""
        encoding, store = self.encoding, self.encoding.store
        assert encoding.span is not None
        origin = min(self.run.model.releases)
        own = max(1, horizon(self.run.model, self.run.ceilings) - origin)
        sensible = origin + isqrt(own * (encoding.tasks.horizon - origin))
        fits = store.decide(*at_most(encoding.span, sensible)) and store.propagate()
        floor = int(store.domains.lower[encoding.cost])
        encoding.solver.backtrack(0)
        return floor if fits else None
