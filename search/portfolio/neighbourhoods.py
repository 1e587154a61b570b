"""Large-neighbourhood search on the engine: keep most of the best schedule, and solve the rest exactly."""

from collections.abc import Callable
from random import Random

from dueline.engine.literals import Literal, at_least, at_most, negated, variable_of
from dueline.engine.meter import MILLISECOND
from dueline.engine.solver import PAUSED, SOLVED
from dueline.instances.schedule import Schedule
from dueline.search.branching.steering import Steering
from dueline.search.encoding.encoding import Encoding
from dueline.search.exact.statistics import report_effort
from dueline.search.run import Run

_STEPS_PER_TRY = 4 * MILLISECOND  # to search; the next two pay for getting there
_STEPS_PER_ASSUMPTION = 50
_STEPS_PER_TASK = 3000
_FIRST_SIZE = 12.0  # in tasks set free
_SMALLEST_SIZE = 2.0
_ADAPTATION = 1.08  # the factor by which a size grows or shrinks after a try


class NeighbourhoodSearch:
    """It has a store of its own, because what it learns holds only inside one neighbourhood.

    Tasks that are not freed keep their machines and their order. Where order is not a Boolean, as on a
    shared resource, they stay close to their starts instead. Each kind of neighbourhood grows when a try
    is exhausted and shrinks when one runs out of work.
    """

    def __init__(self, run: Run, seed: int) -> None:
        self.run = run
        self.random = Random(seed)
        self.encoding = Encoding(run)
        self.store, self.solver = self.encoding.store, self.encoding.solver
        self.steering = Steering(run, self.encoding)
        self.kinds: list[Callable[[Schedule, int], list[int]]] = [self._window, self._scatter, self._hosts]
        self.sizes = [_FIRST_SIZE] * len(self.kinds)

    @property
    def work(self) -> int:
        return int(self.store.meter.steps)

    def step(self, work: int) -> None:
        last = self.work + work
        while self.work < last and not self.run.closed and self.run.incumbent is not None:
            self._try(self.run.incumbent.schedule, self.run.incumbent.values[0])

    def finish(self) -> None:
        report_effort(self.run, self.store)

    def _try(self, best: Schedule, value: int) -> None:
        store, solver = self.store, self.solver
        store.require_at_most(self.encoding.cost, value - 1)
        if not store.propagate():
            self.run.prove_optimal()
            return
        self.steering.update()
        kind = self.random.randrange(len(self.kinds))
        free = set(self.kinds[kind](best, min(int(self.sizes[kind]), self.run.model.size)))
        solver.assume(self._kept(best, free), lasting=False)
        overhead = _STEPS_PER_ASSUMPTION * len(solver.assumptions) + _STEPS_PER_TASK * len(best.starts)
        outcome = solver.search(_STEPS_PER_TRY + overhead)
        found = self.encoding.tasks.schedule() if outcome == SOLVED else None
        solver.forget_all()
        if found is not None:
            self.run.offer(found)
        elif outcome == PAUSED:
            self.sizes[kind] = max(_SMALLEST_SIZE, self.sizes[kind] / _ADAPTATION)
        else:
            self.sizes[kind] = min(self.run.model.size, self.sizes[kind] * _ADAPTATION)

    def _kept(self, best: Schedule, free: set[int]) -> list[Literal]:
        encoding, tasks, guide = self.encoding, self.encoding.tasks, self.solver.guide
        drift = self.random.randint(1, 1 + sum(best.ends[task] - best.starts[task] for task in free) // 4)
        kept: list[Literal] = []
        for task, start in enumerate(best.starts):
            if task in free:
                continue
            if task in best.skipped:
                kept.append((negated(tasks.presence[task]), 1))
                continue
            kept += ((boolean, 1) for boolean in tasks.choices_in(best, task))
            if task in encoding.timed:
                view = tasks.start[task][0]
                kept += (at_least(view, start - drift), at_most(view, start + drift))
        frozen = free | best.skipped
        for boolean, earlier, later, may_not_meet in encoding.orders.made:
            if earlier not in frozen and later not in frozen and (guide[boolean] or not may_not_meet):
                kept.append((boolean if guide[boolean] else negated(boolean), 1))
        for boolean, one, other in encoding.orders.kept:
            variable = variable_of(boolean)
            if one not in frozen and other not in frozen and bool(guide[variable]) == (boolean == variable):
                kept.append((boolean, 1))
        if encoding.span is not None:
            reach = max(best.ends)
            kept.append(at_most(encoding.span, 2 * reach - min(self.run.model.releases)))
        self.store.meter.spend(30 * len(encoding.orders.made) + 100 * len(best.starts))
        return kept

    def _window(self, best: Schedule, size: int) -> list[int]:
        """Tasks that start one after another."""
        order = sorted(range(len(best.starts)), key=best.starts.__getitem__)
        begin = min(max(0, self.random.randint(-size // 2, len(order) - size // 2)), len(order) - size)
        return order[begin : begin + size]

    def _scatter(self, best: Schedule, size: int) -> list[int]:
        """Whole jobs, and single tasks outside jobs, at random."""
        return self._by_group([job if job >= 0 else -1 - t for t, job in enumerate(best.model.job_of)], size)

    def _hosts(self, best: Schedule, size: int) -> list[int]:
        """All that runs on a few machines."""
        return self._by_group([host if host >= 0 else -1 - t for t, host in enumerate(best.machines)], size)

    def _by_group(self, groups: list[int], size: int) -> list[int]:
        rank = {group: self.random.random() for group in dict.fromkeys(groups)}
        return sorted(range(len(groups)), key=lambda task: rank[groups[task]] + 1e-9 * self.random.random())[
            :size
        ]
