"""Where to cut: in sweeps along the schedule, and here and there."""

from collections.abc import Iterable
from random import Random

from dueline.engine.meter import MICROSECOND, Meter
from dueline.engine.store import NoFixpoint
from dueline.instances.constraints.span import Span
from dueline.instances.errors import RuleError
from dueline.instances.objectives.maxima import Maximum, MaxTardiness
from dueline.instances.schedule import Schedule
from dueline.instances.timing import running
from dueline.search.encoding.machines import TooLarge
from dueline.search.exact.statistics import report_effort
from dueline.search.neighbourhoods.choice import SHORT_MEMORY, Arm, Pick, draw, picks_for, window
from dueline.search.neighbourhoods.cutouts.cut import Cutout
from dueline.search.neighbourhoods.cutouts.solving import CutSolver, FlowSolver, PressingSolver
from dueline.search.neighbourhoods.cutouts.working_copy import WorkingCopy
from dueline.search.neighbourhoods.descent import Slices
from dueline.search.neighbourhoods.shortcuts import is_timed_by_flow
from dueline.search.run import Run

_SEARCH_SHARE = 1  # the work of searching a cut, against that of building it
_SMALLEST_SIZE = 30
_LARGEST_SIZE = 80
_SHORTEST_SWEEP = 100  # in tasks
_MEMORY = 0.9  # of a pick, whose gains shrink as the schedule improves
_POOL = 4  # a pick takes its tasks from so many times as many
_OVERLAP = 2  # a sweep sets one in so many tasks free again
# What the uncompiled code takes, besides what the encoding counts.
_STEPS_PER_CUT = 500 * MICROSECOND
_STEPS_PER_TASK = 40 * MICROSECOND
_STEPS_PER_MACHINE = 5 * MICROSECOND
_STEPS_PER_VIEW = 2 * MICROSECOND
_STEPS_PER_ENTRY = 15
_STEPS_TO_SORT = 60  # for each task


class CutoutSearch:
    """The boundary of a cut stays put, so what it saves is at first only a gap.

    A sweep carries that gap along, and widens it, until it reaches the end. Under a maximum nothing is gained
    before, so there the sweeps begin near the end and double in length.
    """

    def __init__(self, run: Run, random: Random, start: Schedule) -> None:
        self.run, self.random = run, random
        self.meter = Meter(run.limits.check)
        self.copy = WorkingCopy(run, random, self.meter, start)
        model = run.model
        self.margin = sum(model.durations) // model.size + 1  # by which a window exceeds its tasks
        self.spanning = {span.task for span in model.constraints.of(Span)}
        self.is_maximum = any(isinstance(term, Maximum | MaxTardiness) for term, _ in run.objective.terms)
        self.is_timed_by_flow = is_timed_by_flow(run)
        self.length = _SHORTEST_SWEEP if self.is_maximum else model.size
        self.sweep: Arm[Pick] = Arm(window, _SMALLEST_SIZE)
        self.arms = [Arm(pick, _SMALLEST_SIZE, memory=_MEMORY) for pick in picks_for(start)]
        self.rounds = [Arm(way, memory=SHORT_MEMORY) for way in (self._sweep, self._roam)]
        self.solver: CutSolver | None = None  # of the try that is under way

    @property
    def work(self) -> int:
        return int(self.meter.steps + (0 if self.solver is None else self.solver.encoding.store.meter.steps))

    def finish(self) -> None:
        self._put_solver_away()

    def attempt(self) -> Slices[int]:
        """One round of tries. Returns by how much they have lowered the objective."""
        self._catch_up()
        began, arm = self.work, draw(self.random, self.rounds)
        gain = yield from arm.option()
        arm.record(gain, self.work - began)
        return gain

    def _catch_up(self) -> bool:
        if not (self.copy.is_outdated and self.run.best is not None):
            return False
        self.copy = WorkingCopy(self.run, self.random, self.meter, self.run.best)
        return True

    def _sweep(self) -> Slices[int]:
        size = self.run.model.size
        order, at, gain = self._in_order(), max(0, size - self.length), 0
        self.length = min(size, 2 * self.length)
        seen: set[int] = set()
        last: list[int] = []  # the tasks of the last try that run, by start
        while at < size:
            if not self.is_maximum and self._catch_up():
                order, last = self._in_order(), []
            starts, wanted = self.copy.board.whole.starts, round(self.sweep.size)
            free = dict.fromkeys(last[max(0, len(last) - wanted // _OVERLAP) :])
            self._add_partners(free, list(free))
            carried = len(free)
            while at < size and len(free) < max(wanted, carried + wanted // _OVERLAP):
                if order[at] not in seen:
                    self._add_partners(free, [order[at]])
                at += 1
            seen.update(free)
            gain += yield from self._try(
                self.sweep, list(free), starts[last[len(last) // 4]] if last else None
            )
            last = sorted(self._timed(free), key=starts.__getitem__)
        return gain

    def _roam(self) -> Slices[int]:
        """Tries at random places: enough of them to pay for sorting the tasks."""
        order, gain = self._in_order(), 0
        for _ in range(1 + min(self.length, _SHORTEST_SWEEP + len(order) // 20) // _SMALLEST_SIZE):
            arm = draw(self.random, self.arms)
            wanted, whole = round(arm.size), self.copy.board.whole
            pool = window(self.random, whole, order, _POOL * wanted)
            free: dict[int, None] = {}
            for task in arm.option(self.random, whole, pool, wanted):
                if len(free) < wanted:
                    self._add_partners(free, [task])
            gain += yield from self._try(arm, list(free), None)
        return gain

    def _in_order(self) -> list[int]:
        """The tasks by start. One that is skipped comes at a random time at which it might run."""
        whole, model = self.copy.board.whole, self.run.model
        times, end = list(whole.starts), max(whole.ends)
        for task in sorted(whole.skipped):
            release, deadline = model.releases[task], model.deadlines[task]
            times[task] = self.random.randint(
                release, max(release, end if deadline is None else min(end, deadline))
            )
            whole.starts[task] = whole.ends[task] = times[task]
        self.meter.spend(_STEPS_TO_SORT * (model.size + 5 * len(whole.skipped)))
        return sorted(range(model.size), key=times.__getitem__)

    def _timed(self, tasks: Iterable[int]) -> list[int]:
        return [task for task in running(self.copy.board.whole, tasks) if task not in self.spanning]

    def _add_partners(self, free: dict[int, None], tasks: list[int]) -> None:
        """Set the tasks free, and as far as they are near, their partners and theirs."""
        board, whole = self.copy.board, self.copy.board.whole
        free.update(dict.fromkeys(tasks))
        for task in tasks:  # it grows on the way
            for other in board.partners(task):
                gap = max(whole.starts[other] - whole.ends[task], whole.starts[task] - whole.ends[other])
                is_near = gap <= self.margin or other in whole.skipped or task in whole.skipped
                if other not in free and is_near and len(free) < _LARGEST_SIZE:
                    free[other] = None
                    tasks.append(other)

    def _try(self, arm: Arm[Pick], free: list[int], since: int | None) -> Slices[int]:
        """Returns by how much the objective has fallen. The window opens no later than `since`."""
        began, value, exhausted = self.work, self.copy.values[0], False
        if (cut := self._cut(free, since)) is not None:
            try:
                exhausted = yield from self._solve(cut)
            except (TooLarge, NoFixpoint):
                pass  # a smaller cut may do
            finally:
                self._put_solver_away()
        self.copy.submit_if_due()
        gain = max(0, value - self.copy.values[0])
        arm.record(gain, self.work - began)
        arm.resize(exhausted, _SMALLEST_SIZE, _LARGEST_SIZE)
        yield
        return gain

    def _cut(self, free: list[int], since: int | None) -> Cutout | None:
        whole, model = self.copy.board.whole, self.run.model
        self.meter.spend(_STEPS_PER_CUT)
        if not free:
            return None
        starts, ends = whole.starts, whole.ends
        # A span need only meet the window, and a skipped task counts only if no other is free.
        timed = list(running(whole, free)) or free
        opens = min((ends if task in self.spanning else starts)[task] for task in timed)
        closes = max(
            starts[t] if t in self.spanning else max(ends[t], starts[t] + model.durations[t]) for t in timed
        )
        opens, closes = min(opens, closes) - self.margin, max(opens, closes) + self.margin
        return self.copy.board.cut(free, opens if since is None else min(opens, since), closes)

    def _solve(self, cut: Cutout) -> Slices[bool]:
        copy, model, began = self.copy, cut.model, self.work
        self.meter.spend(
            _STEPS_PER_TASK * model.size
            + _STEPS_PER_MACHINE * len(model.machines)
            + _STEPS_PER_ENTRY * cut.looked_at
        )
        try:
            solver = self.solver = self._solver_for(cut)
            self.meter.spend(_STEPS_PER_VIEW * len(solver.encoding.store.domains.lower))
            exhausted = yield from solver.solve(int(_SEARCH_SHARE * (self.work - began)))
        except RuleError:
            copy.board.rules.may_carry = False  # one of them counts on seeing the whole model
            return True
        if solver.best is not solver.start:
            copy.make(cut.change_to(solver.best), solver.rises)
        return exhausted

    def _solver_for(self, cut: Cutout) -> CutSolver:
        run, copy = self.run, self.copy
        goals = [copy.board.costs.goal_for(cut, goal) for goal in (run.objective, *run.ceilings)]
        if self.is_timed_by_flow:
            return FlowSolver(run, cut, goals)
        return PressingSolver(run, cut, goals, copy.rooms, copy.urgency.pressure(cut, self.random))

    def _put_solver_away(self) -> None:
        solver, self.solver = self.solver, None
        if solver is not None:
            self.meter.steps += solver.encoding.store.meter.steps
            report_effort(self.run, solver.encoding.store)
