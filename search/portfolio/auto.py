"""`auto`: heuristics and the exact search take turns, counted in work, so that one worker is repeatable."""

from collections.abc import Callable
from functools import partial

import attrs

from dueline.engine.limits import LimitReached, StopCause
from dueline.engine.meter import MILLISECOND
from dueline.instances.derive import copy_of
from dueline.search.exact.root_bound import raise_root_bound
from dueline.search.exact.unbounded import refuse_far_optimum
from dueline.search.exact.without_sums import refuse_doubtful_refutation, refute_without_sums
from dueline.search.local.dispatch import first_schedule
from dueline.search.one_machine import auto as one_machine
from dueline.search.portfolio.first import seek_first_schedule
from dueline.search.portfolio.settled import dispatch_and_repair, has_linear_parts
from dueline.search.portfolio.shares import Role, engine_goes_first
from dueline.search.portfolio.turns import Turns
from dueline.search.run import Run

_WORK_BEFORE_WORKERS = 10 * MILLISECOND  # what closes sooner does not pay for processes
_SHARE_OF_AN_OBJECTIVE = 2 / 3


def solve_auto(run: Run) -> None:
    """Solve any model exactly, by whatever is fastest."""
    _by_priority(run, _solve_one_objective)


def solve_exactly(run: Run, bisect: bool | None = None) -> None:
    """The learning search alone, from a dispatched schedule. See `LearningSearch` for `bisect`."""

    def solve(stage: Run) -> None:
        _open(stage)
        with Turns(stage, Role.PROVE, bisect=bisect) as turns:
            turns.take()

    _by_priority(run, solve)


def find_any(run: Run) -> None:
    """Stop at the first schedule, or at the proof that there is none."""
    first_schedule(run)
    refute_without_sums(run)
    if run.best is None:
        with Turns(run, Role.FIND_ANY) as turns:
            turns.take()


def _open(run: Run) -> None:
    if not callable(run.options.branching) and not engine_goes_first(run.model):
        (dispatch_and_repair if has_linear_parts(run) else first_schedule)(run)
    refute_without_sums(run)
    raise_root_bound(run)


def _solve_one_objective(run: Run) -> None:
    if callable(run.options.branching):
        solve_exactly(run, bisect=False)
        return
    if run.options.branching is None and not run.ceilings and one_machine.accepts(run.model):
        one_machine.solve(run)
    if run.closed:
        return
    _open(run)
    with Turns(run, Role.LEAD) as turns:
        seek_first_schedule(turns)
        if run.options.workers == 1:
            turns.take()
            return
        turns.take(_WORK_BEFORE_WORKERS)
        if not run.closed:
            _with_workers(turns)


def _with_workers(turns: Turns) -> None:
    from dueline.search.workers import with_workers

    others = [partial(_work_as, number=number) for number in range(1, turns.run.options.workers)]
    with_workers(turns.run, lambda run: turns.take(), others)


def _work_as(run: Run, number: int) -> None:
    with Turns(run, Role.SUPPORT, number=number) as turns:
        turns.take()


def _by_priority(run: Run, solve: Callable[[Run], None]) -> None:
    """Solve for each objective in turn, holding those before it at the values found."""
    if len(run.objectives) == 1:
        _solve_within_the_limit(run, solve)
        return
    settled, cut_short = 0, True
    # Time that the later objectives leave unused goes back to the first one that is still open.
    while cut_short and not run.closed:
        cut_short = False
        for rank in range(settled, len(run.objectives)):
            stage = _stage(run, rank)
            cut_short |= _solve_stage(run, stage, solve)
            if stage.infeasible:
                run.prove_infeasible(stage.suspects)
                return
            settled += rank == settled and stage.closed
        if settled == len(run.objectives):
            run.prove_optimal()


def _solve_within_the_limit(run: Run, solve: Callable[[Run], None]) -> None:
    """A proof that may rest on the limit of times gives way to an error."""
    solve(run)
    if run.closed:
        refuse_far_optimum(run)
        refuse_doubtful_refutation(run)


def _solve_stage(run: Run, stage: Run, solve: Callable[[Run], None]) -> bool:
    """Whether the stage's own share of the time or of the patience ran out."""
    try:
        _solve_within_the_limit(stage, solve)
    except LimitReached as limit:
        if limit.cause not in (StopCause.TIME_LIMIT, StopCause.PATIENCE):
            raise
        run.limits.check()
        return True
    finally:
        run.add_effort(stage.statistics())
    return False


def _stage(run: Run, rank: int) -> Run:
    """All but the last objective leave part of the time to the others."""
    model = copy_of(run.model)
    model.minimize(run.objectives[rank])
    last = rank + 1 == len(run.objectives)
    stage = Run(model, run.limits if last else run.limits.share(_SHARE_OF_AN_OBJECTIVE), run.options)
    stage.hint = run.hint and attrs.evolve(run.hint, model=model)
    if run.incumbent is not None:
        stage.ceilings = dict(zip(run.objectives[:rank], run.incumbent.values, strict=False))
        stage.offer(attrs.evolve(run.incumbent.schedule, model=model))

    def pass_on_schedule() -> None:
        if stage.best is not None:
            run.offer(attrs.evolve(stage.best, model=run.model))

    def pass_on_bound() -> None:
        if rank == 0 and stage.lower is not None:
            run.raise_bound(stage.lower)
        elif stage.lower is not None:
            run.raise_later_bound(rank, stage.lower)

    if rank == 0 and run.lower is not None:
        stage.raise_bound(run.lower)
    stage.on_schedule, stage.on_bound = pass_on_schedule, pass_on_bound
    return stage
