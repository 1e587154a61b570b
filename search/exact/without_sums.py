"""Linear constraints can take away the horizon. What has no schedule even without them needs none."""

from contextlib import suppress

from dueline.engine.meter import MILLISECOND
from dueline.engine.store import NoFixpoint
from dueline.instances.constraints.side_constraints import SideConstraints
from dueline.instances.derive import copy_of
from dueline.instances.errors import ModelError
from dueline.instances.horizon import is_open_ended, refuse_steep_sums, widest_horizon
from dueline.instances.objectives import Objective
from dueline.search.encoding.machines import TooLarge
from dueline.search.exact.learning import LearningSearch
from dueline.search.run import Run

_MOST_WORK = 100 * MILLISECOND


def refuse_doubtful_refutation(run: Run) -> None:
    """A model is not infeasible just because its schedules lie beyond the limit of times."""
    if not (run.infeasible and run.model.constraints.table(SideConstraints)):
        return
    try:
        refuse_steep_sums(run.model, widest_horizon(run.model, run.objectives), in_a_chain=True)
    except ModelError:
        refute_without_sums(afresh := run.side_run(run.model))
        if not afresh.infeasible:
            raise


def refute_without_sums(run: Run) -> None:
    """A brief try, for an open-ended model with no schedule so far."""
    if run.best is not None or run.model.propagators or not is_open_ended(run.model, run.objectives):
        return
    relaxed = copy_of(run.model)
    relaxed.constraints.of(SideConstraints).clear()
    relaxed.minimize(Objective.MAKESPAN)
    side = run.side_run(relaxed)
    with suppress(TooLarge, NoFixpoint):
        search = LearningSearch(side)
        search.first_only = True
        search.step(_MOST_WORK)
    if side.infeasible:
        run.prove_infeasible()
