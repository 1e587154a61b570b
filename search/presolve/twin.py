"""A run on a rewritten model, kept in step with the run on the model before the rewrite."""

from dueline.search.presolve.rewrite import Rewrite
from dueline.search.run import Run


class Twin:
    """`run` passes its schedules and bounds on as it finds them; `report` passes on the rest."""

    def __init__(self, original: Run, rewrite: Rewrite) -> None:
        self._original, self._rewrite = original, rewrite
        self.run = Run(rewrite.core, original.limits, original.options, original.ceilings)
        self.run.hint = None if original.hint is None else rewrite.lowered(original.hint)
        self.run.inbox, self.run.outbox = original.inbox, original.outbox  # all workers rewrite alike
        self.run.later_bounds = original.later_bounds
        self.catch_up()
        self.run.on_schedule, self.run.on_bound = self._pass_on_schedule, self._pass_on_bound

    def catch_up(self) -> None:
        """Take over what the original run has learnt from elsewhere."""
        original, own = self._original.incumbent, self.run.incumbent
        if original is not None and (own is None or original.values < own.values):
            self.run.offer(self._rewrite.lowered(original.schedule))
        if self._original.lower is not None:
            self.run.raise_bound(self._original.lower)

    def report(self) -> None:
        original, run = self._original, self.run
        original.add_effort(run.statistics())
        run.nodes, run.conflicts, run.propagators = 0, 0, {}
        original.method, original.guarantee, original.conflict = run.method, run.guarantee, run.conflict
        if run.infeasible:
            original.prove_infeasible(run.suspects and [t for t in run.suspects if t < original.model.size])
        elif run.closed and self._has_passed_on():
            original.prove_optimal()

    def _pass_on_schedule(self) -> None:
        self._original.method = self.run.method
        if self.run.best is not None and not self._has_passed_on():
            self._original.offer(self._rewrite.lifted(self.run.best))

    def _has_passed_on(self) -> bool:
        """Whether the original has a schedule as good. Ctrl-C can cut one off on its way there."""
        original, own = self._original.incumbent, self.run.incumbent
        return own is None or (original is not None and original.values <= own.values)

    def _pass_on_bound(self) -> None:
        if self.run.lower is not None:
            self._original.raise_bound(self.run.lower)
