"""Ant colonies for total tardiness. Lazarev (2019), sections 9.8 and 9.9."""

from collections.abc import Callable
from itertools import combinations
from random import Random

from dueline.classic.pace import Pace
from dueline.classic.parameters import whole_parameter
from dueline.classic.tardiness.bounds import sorted_bound
from dueline.classic.tardiness.dives import Diver, Split
from dueline.classic.tardiness.jobs import TardinessJobs
from dueline.search.run import Run

_EVAPORATION = 0.1
_GREED = 0.9


def solve_by_positions(run: Run) -> None:
    """Each ant fills the places in turn, favouring jobs of small modified due date."""
    colony = _Colony(run)
    colony.send(colony.fill_positions)


def solve_by_splits(run: Run) -> None:
    """Each ant dives through the decomposition, favouring the splits that look cheap."""
    colony = _Colony(run)
    diver = Diver(colony.jobs, colony.pace, by_cost=False)
    colony.send(lambda: diver.dive(diver.whole, colony.choose_split))


class _Colony:
    """Trails link places to jobs. A trail fades when an ant takes it, and grows along the best order."""

    def __init__(self, run: Run) -> None:
        self.run, self.pace, self.random = run, Pace(run.limits), Random(run.options.seed)
        self.jobs = TardinessJobs.of(run.model, run.limits)
        self.best = list(range(self.jobs.size))
        self.best_cost = self.jobs.cost(self.best)
        self.initial = self.untouched = 1 / max(self.best_cost, 1)
        self.trails: dict[tuple[int, int], float] = {}

    def send(self, ant: Callable[[], list[int]]) -> None:
        jobs, ants = self.jobs, whole_parameter(self.run, "ants", 1)
        jobs.offer(self.run, self.best)
        jobs.raise_bound(self.run, sorted_bound(jobs.durations, jobs.dues))
        for _ in range(ants):
            if self.run.closed:
                return
            self.run.nodes += 1
            order = ant()
            self.keep(order)
            while self.improve_by_swaps(order):
                self.keep(order)
            self.reinforce()

    def keep(self, order: list[int]) -> None:
        if (cost := self.jobs.cost(order)) < self.best_cost:
            self.best, self.best_cost = list(order), cost
            self.jobs.offer(self.run, order)

    def trail(self, place: int, job: int) -> float:
        return self.trails.get((place, job), self.untouched)

    def tread(self, place: int, job: int) -> None:
        self.trails[place, job] = (1 - _EVAPORATION) * self.trail(place, job) + _EVAPORATION * self.initial

    def reinforce(self) -> None:
        self.untouched *= 1 - _EVAPORATION
        for link in self.pace.over(self.trails):
            self.trails[link] *= 1 - _EVAPORATION
        for place, job in enumerate(self.best):
            self.trails[place, job] = self.trail(place, job) + _EVAPORATION / max(self.best_cost, 1)

    def draw(self, scores: list[float]) -> int:
        """Trails that have all faded to nothing leave no preference."""
        return self.random.choices(range(len(scores)), scores if sum(scores) else None)[0]

    def fill_positions(self) -> list[int]:
        p, d = self.jobs.durations, self.jobs.dues
        free, order, time = list(range(self.jobs.size)), [], 0
        for place in range(self.jobs.size):
            scores = [
                self.trail(place, job) / max(time + p[job], d[job]) ** 2 for job in self.pace.over(free)
            ]
            job = free.pop(scores.index(max(scores)) if self.random.random() < _GREED else self.draw(scores))
            self.tread(place, job)
            order.append(job)
            time += p[job]
        return order

    def choose_split(self, longest: int, offset: int, splits: list[Split]) -> Split:
        # A part is split only if due-date order leaves a job tardy; then every order does, so no cost is 0.
        split = splits[
            self.draw([self.trail(offset + split.place, longest) / split.cost for split in splits])
        ]
        self.tread(offset + split.place, longest)
        return split

    def improve_by_swaps(self, order: list[int]) -> bool:
        """One pass over all pairs, in O(n^3). Says whether any swap helped."""
        improved, start = False, 0
        for first, second in combinations(range(len(order)), 2):
            if second == first + 1 and first:
                start += self.jobs.durations[order[first - 1]]
            self.pace.tick(1 + (second - first) // 4)
            stretch = order[first : second + 1]
            cost = self.jobs.cost(stretch, start)
            stretch[0], stretch[-1] = stretch[-1], stretch[0]
            if cost and self.jobs.cost(stretch, start) < cost:
                order[first : second + 1] = stretch
                improved = True
        return improved
