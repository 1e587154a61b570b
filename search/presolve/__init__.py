"""Between the model and the searches: what can be said in two ways is said in the way that solves faster.

The searches see the result, the core. The checker, the explanations and CP-SAT see what the user stated.
"""

from collections.abc import Callable
from functools import partial

from dueline.instances.model import Model
from dueline.search.presolve.identical_machines import pool_identical_machines
from dueline.search.presolve.lone_jobs import dissolve_lone_jobs
from dueline.search.presolve.no_tasks import add_a_task
from dueline.search.presolve.rewrite import Rewrite
from dueline.search.presolve.stages import lower_stages
from dueline.search.presolve.twin import Twin
from dueline.search.run import Run

Step = Callable[[Run], Rewrite | None]

_LOWERINGS: tuple[Step, ...] = (lower_stages,)
"""They turn a convenience into constraints that all algorithms know."""

_SIMPLIFICATIONS: tuple[Step, ...] = (dissolve_lone_jobs,)
"""They may take a model out of a class, so only the searches that take any model get them."""


def presolved(solve: Callable[[Run], None], *, simplify: bool = True) -> Callable[[Run], None]:
    """The algorithm, applied to the core of a run's model. It reports to that run as it goes."""
    return partial(_solve_core, solve, _LOWERINGS + _SIMPLIFICATIONS if simplify else _LOWERINGS)


def lowered(model: Model) -> Model:
    """The model as an algorithm with a class of its own gets it."""
    for step in _LOWERINGS:
        rewrite = None if model.propagators else step(Run(model))
        model = model if rewrite is None else rewrite.core
    return model


def lowered_twin(run: Run) -> Twin | None:
    """The run on the `lowered` model; None if that is its own."""
    rewrite = lower_stages(run)
    return None if rewrite is None else Twin(run, rewrite)


def pooled_twin(run: Run) -> Twin | None:
    """The run with its identical machines as resources; None if it has none.

    Proofs are far quicker there, but the search on machines' sequences often finds the better schedules. So
    the portfolio works on both.
    """
    rewrite = None if run.model.propagators else pool_identical_machines(run)
    return None if rewrite is None else Twin(run, rewrite)


def _solve_core(solve: Callable[[Run], None], steps: tuple[Step, ...], run: Run) -> None:
    # A user's code can look at the model, and must find there what the user wrote.
    is_watched = run.model.propagators or callable(run.options.branching)
    steps = () if is_watched else steps
    if not run.model.size:
        steps = (add_a_task, *steps)
    for place, step in enumerate(steps):
        if rewrite := step(run):
            twin = Twin(run, rewrite)
            try:
                return _solve_core(solve, steps[place + 1 :], twin.run)
            finally:
                twin.report()
    return solve(run)
