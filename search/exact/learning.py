"""The exact search: clause learning under a falling objective, with probes that raise the bound."""

from dueline.engine.literals import at_most, negation
from dueline.engine.meter import MILLISECOND
from dueline.engine.solver import PAUSED, SOLVED
from dueline.instances.horizon import horizon
from dueline.search.branching.steering import Steering, break_time_symmetry
from dueline.search.encoding.encoding import Encoding
from dueline.search.exact.statistics import report_effort
from dueline.search.exact.unbounded import FarProbe
from dueline.search.run import Run

_PROBE_SHARE = 0.08  # of all the work; one probe may take half of that
_LARGE_MODEL = 1000  # tasks
_SHORTEST_PROBE = 2 * MILLISECOND
# With no schedule after this much work the span is widened, and again whenever the work has grown so much.
_SPAN_PATIENCE = 20 * MILLISECOND
_SPAN_PATIENCE_GROWTH = 8
_MOST_SPAN_GROWTH = 1 << 20


class LearningSearch:
    """The root always demands a better value than the best so far. A probe assumes a lower one still.

    What is learnt during a probe names its assumption, so it stays true whatever the outcome. With `bisect`
    True every search is a probe at the middle of the gap; with False there are none; with None, probes get
    a small share of the work, aiming lower after each one that does not finish.
    """

    def __init__(self, run: Run, bisect: bool | None = None, shares: bool = False) -> None:
        self.run = run
        self.bisect = bisect
        self.encoding = Encoding(run)
        self.store, self.solver, self.cost = self.encoding.store, self.encoding.solver, self.encoding.cost
        self.solver.shared = run.outbox if shares else None
        self.steering = Steering(run, self.encoding, break_time_symmetry(run, self.encoding))
        self.applied: tuple[int | None, int | None] | None = None  # the run's bounds, as the root has them
        self.span_limit = horizon(run.model)
        self.span_growth = 1  # what the next widening adds, in spans
        self.far_probe = FarProbe(run, self.encoding)
        self.span_patience = self.store.meter.steps + _SPAN_PATIENCE
        self.probe_ends: int | None = None  # on the meter
        self.probe_steps = 0
        self.halvings = 1  # of the gap, to find how far above the bound the next probe aims
        self.descent = 0  # how far below the best the next probe aims, after the search itself found it
        # In a large shop the bound is often the optimum, and propagation can find what no heuristic does.
        self.tries_the_bound = bisect is None and run.objective.is_maximum and run.model.size > _LARGE_MODEL
        self.first_only = False
        self.counted = (0, 0)

    @property
    def work(self) -> int:
        return int(self.store.meter.steps)

    def step(self, work: int) -> None:
        run, meter = self.run, self.store.meter
        last = meter.steps + work
        while meter.steps < last and not run.closed and not (self.first_only and run.best is not None):
            self._advance(last)
            if self.tries_the_bound:  # at once, since the next turn may be long in coming
                last = max(last, self.probe_ends or 0)
        self._count()

    def _advance(self, last: int) -> None:
        meter = self.store.meter
        if self._must_start_over():
            self._start_over()
            return
        began = meter.steps
        outcome = self.solver.search(min(last, self.probe_ends or last) - began)
        if self.probe_ends is not None and self.descent <= 1:
            self.probe_steps += meter.steps - began
        self._conclude(outcome)

    def finish(self) -> None:
        self._count()
        report_effort(self.run, self.store)

    def _count(self) -> None:
        nodes, conflicts = self.counted
        self.counted = (self.solver.nodes, self.solver.conflicts)
        self.run.nodes += self.solver.nodes - nodes
        self.run.conflicts += self.solver.conflicts - conflicts

    def _must_start_over(self) -> bool:
        if self.applied != (self.run.lower, self.run.upper) or (self.run.inbox and self.probe_ends is None):
            return True
        if self.probe_ends is not None:
            return bool(self.store.meter.steps >= self.probe_ends)
        if self.far_probe.is_due():
            return True
        if self.run.best is None and self.solver.assumptions and self.store.meter.steps >= self.span_patience:
            # A span that is just too short can be very hard to refute, and nothing depends on refuting it.
            self.span_patience = _SPAN_PATIENCE_GROWTH * self.store.meter.steps
            self._widen_span()
            return True
        return not self.solver.assumptions and self._probe_target() is not None

    def _start_over(self) -> None:
        """Return to the root, take in what the run knows, and choose what to assume next."""
        run, store, domains = self.run, self.store, self.store.domains
        self.solver.assume([])
        self.probe_ends = None
        if run.upper is not None:
            store.require_at_most(self.cost, run.upper - 1)
        if run.lower is not None:
            store.require(self.cost, run.lower)
        while run.inbox:
            glue, *flat = run.inbox.pop()
            store.add_nogood(list(zip(flat[::2], flat[1::2], strict=True)), glue)
        if not store.propagate():
            run.prove_optimal()
            return
        run.raise_bound(domains.lower[self.cost])
        self.applied = (run.lower, run.upper)
        self.steering.update()
        self._assume()

    def _assume(self) -> None:
        span, domains = self.encoding.span, self.store.domains
        if self.far_probe.is_due() and (far := self.far_probe.begin()):
            self.solver.assume([far[0]])
            self.probe_ends = far[1]
            return
        # Within the span there are no probes, and a linear cost would fall one unit at a time.
        if span is not None and (
            self.run.model.propagators or self.descent <= 1 or self._probe_target() is None
        ):
            needed = domains.lower[span] if self.run.best is None else max(self.run.best.ends)
            while self.span_limit < max(needed, domains.lower[span]):
                self._widen_span()
            if (
                max(domains.upper(view) + offset for view, offset in self.encoding.tasks.end)
                > self.span_limit
            ):
                self.solver.assume([at_most(span, self.span_limit)])
                return
        target = self._probe_target()
        if target is not None:
            self.solver.assume([at_most(self.cost, target)])
            if not self.bisect:
                steps = int(self.store.meter.steps)
                share = 1 if self.tries_the_bound else _PROBE_SHARE / 2
                self.probe_ends = steps + max(_SHORTEST_PROBE, int(steps * share))

    def _widen_span(self) -> None:
        """Users' rules may creep across all the room that they get. Without any, it can grow ever faster."""
        self.span_limit += self.span_growth * max(1, self.span_limit - min(self.run.model.releases))
        if not self.run.model.propagators:
            self.span_growth = min(self.span_growth * (self.span_growth + 1), _MOST_SPAN_GROWTH)

    def _probe_target(self) -> int | None:
        lower, upper = self.run.lower, self.run.upper
        if self.bisect is False or lower is None or upper is None or upper - lower < 2:
            return None
        middle = (lower + upper - 1) // 2
        if self.bisect:
            return middle
        if self.tries_the_bound:
            return lower
        if self.descent > 1:
            return max(middle, upper - self.descent)
        if self.probe_steps > _PROBE_SHARE * int(self.store.meter.steps):
            return None
        return lower + ((upper - 1 - lower) >> self.halvings)

    def _conclude(self, outcome: int) -> None:
        if outcome != PAUSED or self.store.meter.steps >= (self.probe_ends or 0):
            self.tries_the_bound = False
        if outcome == SOLVED:
            self._take_solution()
        elif outcome != PAUSED:
            assumptions = self.solver.assumptions
            self.solver.assume([])
            self.applied, self.descent, self.halvings = None, 0, max(1, self.halvings - 1)
            if not assumptions:
                self.run.prove_optimal()
            for literal in assumptions:
                self.store.require(*negation(literal))
        elif self.probe_ends is not None and self.store.meter.steps >= self.probe_ends:
            self.halvings += self.descent <= 1
            self.descent = 0

    def _take_solution(self) -> None:
        run, before = self.run, self.run.upper
        self.solver.follow_current()
        improved = run.offer(self.encoding.tasks.schedule())
        assert improved, "the search found a schedule that the objective's bound should have excluded"
        self.far_probe.judge()
        self.steering.followed = run.best
        if before is not None and run.upper is not None:
            self.descent = 2 * (before - run.upper)
