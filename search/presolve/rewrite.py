"""One step of the presolve."""

from collections.abc import Iterator
from contextlib import contextmanager

import attrs

from dueline.instances.model import Model
from dueline.instances.schedule import Schedule
from dueline.search.run import Run


@attrs.define
class Rewrite:
    """`core` has the tasks of `stated`, at the same indexes, and perhaps more. Both have the same optimum.

    A schedule of either gives one of the other that is no worse.
    """

    stated: Model
    core: Model

    def lowered(self, schedule: Schedule) -> Schedule:
        """The core's schedule for one of the stated model."""
        return attrs.evolve(schedule, model=self.core)

    def lifted(self, schedule: Schedule) -> Schedule:
        """The stated model's schedule for one of the core."""
        return attrs.evolve(schedule, model=self.stated)

    @contextmanager
    def run_for(self, run: Run) -> Iterator[Run]:
        """A run on the core that begins with what `run` knows, and passes on to it all that it finds."""
        core = Run(self.core, run.limits, run.options, run.ceilings, lower=run.lower)
        core.hint = run.hint and self.lowered(run.hint)
        if run.best is not None:
            core.offer(self.lowered(run.best))

        def pass_on_schedule() -> None:
            run.method = core.method
            if core.best is not None:
                run.offer(self.lifted(core.best))

        def pass_on_bound() -> None:
            if core.lower is not None:
                run.raise_bound(core.lower)

        core.on_schedule, core.on_bound = pass_on_schedule, pass_on_bound
        try:
            yield core
        finally:
            run.method, run.guarantee, run.conflict = core.method, core.guarantee, core.conflict
            run.add_effort(core.statistics())
        if core.infeasible:
            run.prove_infeasible(
                core.suspects and [task for task in core.suspects if task < self.stated.size]
            )
        elif core.closed:
            run.prove_optimal()
