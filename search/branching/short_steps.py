"""Now and then, follows the bound on a machine's setups in place of the best schedule."""

from typing import Final, final

from librt.vecs import vec
from mypy_extensions import i64

from dueline.engine.brancher import NO_VIEW, Brancher
from dueline.engine.store import DomainStore
from dueline.engine.vectors import Stack
from dueline.propagators.tour_length import TourLength

# It decides for so many conflicts in each period, and leaves the rest to the next brancher.
_CONFLICTS: Final = 40
_PERIOD: Final = 200


@final
class ShortStepBrancher(Brancher):
    """Extends each tour from its depot by the step that raises the bound least, and of those the shortest."""

    def __init__(self, store: DomainStore, tours: list[TourLength]) -> None:
        super().__init__(store)
        self.tours = tours
        self.conflicts: i64 = 0

    def choose(self, guide: vec[i64]) -> tuple[i64, i64]:
        if self.conflicts % _PERIOD < _CONFLICTS:
            for tour in self.tours:
                step = self._open_step(tour)
                if step != NO_VIEW:
                    self.store.thorough = True
                    return step, 1
        return NO_VIEW, 0

    def on_conflict(self, involved: Stack) -> None:
        self.conflicts += 1

    def _open_step(self, tour: TourLength) -> i64:
        size, depot = tour.size, tour.size - 1
        stop = depot
        for _ in range(size):
            self.store.meter.spend(2 * size)
            best = self._best_from(tour, stop)
            if not self.domains.is_true(tour.steps[best]):
                return tour.steps[best]
            stop = best - stop * size
            if stop == depot:
                break
        return NO_VIEW

    def _best_from(self, tour: TourLength, stop: i64) -> i64:
        """At a fixpoint some step is possible. The one back to the depot comes last."""
        rest, lengths, home = tour.rest, tour.lengths, (stop + 1) * tour.size - 1
        best = home
        for step in range(stop * tour.size, home):
            if not self.domains.is_false(tour.steps[step]) and (
                best == home
                or rest[step] < rest[best]
                or (rest[step] == rest[best] and lengths[step] < lengths[best])
            ):
                best = step
        return best
