"""Passes a store's statistics on to the run."""

from dueline.engine.store import DomainStore
from dueline.instances.result import PropagatorStatistics
from dueline.search.run import Run


def report_effort(run: Run, store: DomainStore) -> None:
    """Call it once, when the store is done with."""
    for tally in store.tallies.values():
        run.count(
            tally.name, PropagatorStatistics(tally.calls, tally.prunings, tally.failures, tally.seconds())
        )
