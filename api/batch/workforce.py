"""The workers of a cluster as they come and go."""

import warnings

from dueline.batch.scheduler import Scheduler
from dueline.batch.versions import Versions, local_versions, mismatch, scheduler_versions, worker_versions
from dueline.instances.errors import InputError


class Workforce:
    """Refuses a machine that runs other versions, and says when there is no worker to wait for."""

    def __init__(self, scheduler: Scheduler) -> None:
        self.scheduler = scheduler
        self.versions = local_versions()
        self.admitted: set[str] = set()
        self.empty = self.mixed = False
        found = scheduler.ask(lambda: scheduler_versions(scheduler.client))
        self._admit(f"the Dask scheduler at {scheduler.address}", found)

    def count_threads(self) -> int:
        """Of the workers that are there now."""
        scheduler = self.scheduler
        threads: dict[str, int] = scheduler.ask(scheduler.client.nthreads)
        if not threads and not self.empty:
            news = "has lost its last worker" if self.admitted else "has no workers yet"
            warnings.warn(f"the cluster {news}; waiting for one", stacklevel=1)
        self.empty = not threads
        if new := sorted(threads.keys() - self.admitted):
            for worker, found in scheduler.ask(lambda: worker_versions(scheduler.client, new)).items():
                self._admit(f"the worker at {worker}", found)
                self.admitted.add(worker)
        return sum(count for worker, count in threads.items() if worker in self.admitted)

    def _admit(self, who: str, found: Versions) -> None:
        if fault := mismatch(who, found, self.versions):
            raise InputError(fault)
        if found.dask != self.versions.dask and not self.mixed:
            self.mixed = True  # near releases of Dask often work together, so it is worth a try
            warnings.warn(
                f"{who} has Dask {found.dask}, but this machine has {self.versions.dask}; "
                "if jobs fail, install the same everywhere",
                stacklevel=1,
            )
