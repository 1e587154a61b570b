"""Keeps a solver's decisions pointed at the best schedule known, or at its mirror image."""

import attrs

from dueline.instances.features import Feature, outside_class
from dueline.instances.objectives import Objective
from dueline.instances.schedule import Schedule
from dueline.search.encoding.encoding import Encoding
from dueline.search.local.dispatch import first_guide
from dueline.search.run import Run

_REVERSIBLE = (Feature.SEVERAL_MACHINES, Feature.FREE_TASKS, Feature.DISJUNCTIVE_SETS, Feature.ZERO_DURATIONS)


def break_time_symmetry(run: Run, encoding: Encoding) -> tuple[int, int] | None:
    """An open shop's schedule run backwards is as good, so one order can be fixed. Returns that pair."""
    model = run.model
    if (
        run.ceilings
        or callable(run.options.branching)
        or outside_class(model, [Objective.MAKESPAN], _REVERSIBLE)
    ):
        return None
    if not encoding.orders.made:
        return None
    lengths = model.durations
    boolean, first, second, _ = max(
        encoding.orders.made, key=lambda pair: lengths[pair[1]] * lengths[pair[2]]
    )
    encoding.store.require(boolean, 1)
    return first, second


class Steering:
    """`fixed_order` is a pair of tasks that the solver may run in that order only."""

    def __init__(self, run: Run, encoding: Encoding, fixed_order: tuple[int, int] | None = None) -> None:
        self.run = run
        self.encoding = encoding
        self.fixed_order = fixed_order
        self.followed: Schedule | None = None

    def update(self) -> None:
        """With no schedule yet, follow the user's hint, or else a rough guess. Only at the root."""
        target = next((s for s in (self.run.best, self.run.hint, self.followed) if s is not None), None)
        if target is None:
            target = first_guide(self.run) or self.encoding.tasks.schedule()
        if target is not self.followed:
            self.followed = target
            self.encoding.steer_to(self.oriented(target))

    def oriented(self, schedule: Schedule) -> Schedule:
        if (
            self.fixed_order is None
            or schedule.ends[self.fixed_order[0]] <= schedule.starts[self.fixed_order[1]]
        ):
            return schedule
        pivot = schedule.model.releases[0] + max(schedule.ends)
        return attrs.evolve(
            schedule,
            starts=[pivot - end for end in schedule.ends],
            ends=[pivot - start for start in schedule.starts],
        )
