"""Schedules from a floating-point solver, which proves nothing and may not stop when it is told to."""

from collections.abc import Callable
from functools import partial
from importlib import import_module

from dueline.search.run import Run

Adviser = Callable[[Run], None]
"""Offers schedules to a run of its own."""

_SHARE_OF_THE_TIME = 0.5  # the rest is for the exact search


def take_advice(run: Run, adviser: Adviser) -> None:
    """Wait for the adviser's schedules. It works in another process, which a limit or Ctrl-C kills at once.

    SCIP can be deaf for minutes, in presolving or in one linear program. If the process dies or cannot be
    started, only the advice is lost.
    """
    from dueline.search.workers import with_workers

    import_module("dueline.reference.linear")  # once here, rather than in every forked process
    with_workers(run, lambda run: run.limits.check(), [partial(_advise, adviser)])


def _advise(adviser: Adviser, run: Run) -> None:
    run.limits = run.limits.share(_SHARE_OF_THE_TIME)
    run.on_schedule = run.sync
    adviser(run)
