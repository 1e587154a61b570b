"""Neighbourhood search as the portfolio sees it: on a standing encoding, by cut-outs, or both by turns."""

from random import Random

from dueline.engine.meter import MILLISECOND
from dueline.engine.store import NoFixpoint
from dueline.instances.model import Model
from dueline.instances.modes import tasks_by_machine
from dueline.search.encoding.machines import TooLarge
from dueline.search.neighbourhoods.choice import SHORT_MEMORY, Arm, draw
from dueline.search.neighbourhoods.cutouts.sweeps import CutoutSearch
from dueline.search.neighbourhoods.descent import Slices
from dueline.search.neighbourhoods.standing import StandingSearch
from dueline.search.run import Run

Way = type[StandingSearch] | type[CutoutSearch]

_FEWEST_TASKS_TO_CUT = 120
_FEWEST_TIMED_TASKS_TO_CUT = 30  # where waiting pays, a try on the whole model has to fix every start
_MOST_TASKS = 250_000  # beyond it, the index takes gigabytes and one sweep minutes
_MOST_STANDING_TASKS = 1500
_MOST_STANDING_PAIRS = 40_000
_HOPES = {StandingSearch: 0.04, CutoutSearch: 0.01}  # gains by which the work is shared while there are none
_ROUND = 40 * MILLISECOND  # the least work that a way gets once it is drawn


def ways_for(run: Run) -> list[Way]:
    """Only a standing encoding is sure to carry users' rules, so for them it may be larger."""
    model = run.model
    if model.size > _MOST_TASKS:
        raise TooLarge
    fewest = _FEWEST_TASKS_TO_CUT if all(term.regular for term in run.terms) else _FEWEST_TIMED_TASKS_TO_CUT
    room = 3 if model.propagators else 1
    stands = model.size <= room * _MOST_STANDING_TASKS and _pairs(model) <= room * _MOST_STANDING_PAIRS
    if not stands:
        return [CutoutSearch]
    return [CutoutSearch, StandingSearch] if model.size > fewest else [StandingSearch]


def _pairs(model: Model) -> int:
    """Those with choices or setups take more Booleans."""
    pairs = sum(len(line) ** 2 // 2 for line in tasks_by_machine(model))
    return pairs * (3 if model.multi_mode else 1) * (3 if model.setups else 1)


class NeighbourhoodSearch:
    """It improves the run's schedule, and proves nothing. Each way is built when it is first drawn."""

    def __init__(self, run: Run, seed: int, ways: list[Way] | None = None) -> None:
        self.run = run
        self.random = Random(seed)
        self.arms = [Arm(way, memory=SHORT_MEMORY) for way in ways or ways_for(run)]
        self.searches: dict[Way, StandingSearch | CutoutSearch] = {}
        self.slices = self._rounds()

    @property
    def work(self) -> int:
        return sum(search.work for search in self.searches.values())

    def step(self, work: int) -> None:
        last = self.work + work
        while self.work < last and not self.run.closed and self.run.best is not None:
            next(self.slices)

    def finish(self) -> None:
        self.slices.close()
        for search in self.searches.values():
            search.finish()

    def _rounds(self) -> Slices[None]:
        while True:
            arm = draw(self.random, self.arms)
            try:
                yield from self._round(arm)
            except (TooLarge, NoFixpoint):
                if arm.option is CutoutSearch:
                    raise
                self.arms = [Arm(CutoutSearch)]

    def _round(self, arm: Arm[Way]) -> Slices[None]:
        if arm.option not in self.searches:
            assert self.run.best is not None
            self.searches[arm.option] = arm.option(self.run, self.random, self.run.best)
            yield
        search = self.searches[arm.option]
        began, gain = search.work, 0
        while (work := search.work - began) < _ROUND:
            gain += yield from search.attempt()
            yield
        arm.record(gain + _HOPES[arm.option] * work / _ROUND, work)
