"""One step of the presolve."""

import attrs

from dueline.instances.model import Model
from dueline.instances.schedule import Schedule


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
