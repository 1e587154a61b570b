"""The heuristics that can be asked for by name."""

from dueline.engine.meter import MICROSECOND, MILLISECOND
from dueline.search.algorithm import Algorithm, Promise
from dueline.search.local.scope import refusal
from dueline.search.run import Run

_TURN = 10 * MILLISECOND
_WORK_PER_SQUARED_TASK = 50 * MICROSECOND
_MOST_WORK_IN_VAIN = 5000 * MILLISECOND


def _dispatch(run: Run) -> None:
    from dueline.search.local.dispatch import first_schedule

    first_schedule(run)


def _local_search(run: Run) -> None:
    """Search until the time limit or, without one, until nothing has improved for a while."""
    from dueline.search.local.improvers import improver_for

    _dispatch(run)
    improver = improver_for(run, run.options.seed)
    patience = min(_WORK_PER_SQUARED_TASK * run.model.size**2, _MOST_WORK_IN_VAIN)
    in_vain = 0
    while improver is not None and not run.closed and (run.limits.is_timed or in_vain < patience):
        before = run.best
        improver.step(_TURN)
        in_vain = in_vain + _TURN if run.best is before else 0


ALGORITHMS = (
    Algorithm(
        name="dispatch",
        summary="The best of a few priority rules, in O(n log n)",
        problem="models without custom propagators",
        promise=Promise.NOTHING,
        refusal=refusal,
        solve=_dispatch,
    ),
    Algorithm(
        name="local-search",
        summary="A tuned dispatching rule, annealing, and any search that suits the model's class",
        problem="models without custom propagators",
        promise=Promise.NOTHING,
        refusal=refusal,
        solve=_local_search,
    ),
)
