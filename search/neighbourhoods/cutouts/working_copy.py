"""The schedule that the cut-outs work on, and how it reaches the run."""

from random import Random

from dueline.engine.meter import MICROSECOND, Meter
from dueline.instances.checker import check
from dueline.instances.objectives import objective_value
from dueline.instances.schedule import Schedule
from dueline.search.neighbourhoods.cutouts.board import Board
from dueline.search.neighbourhoods.cutouts.cut import Revision
from dueline.search.neighbourhoods.cutouts.pressure import Urgency
from dueline.search.run import Run

_STEPS_TO_INDEX = 8 * MICROSECOND  # for each task
_STEPS_TO_CHECK = MICROSECOND // 2  # for each thing that the checker looks at
_STEPS_TO_MOVE = 10 * MICROSECOND  # for each task
_STEPS_PER_RULED_TASK = 10 * MICROSECOND
_PATIENCE = 5  # so many times the work of a pass over the whole goes by before the next


class WorkingCopy:
    """Changes pile up, and the checker judges them together. If it objects, they are all taken back.

    Only what a cut cannot carry gives it cause. For a while it then judges each change at once.
    `values` are those of the objective and of the goals with ceilings.
    """

    def __init__(self, run: Run, random: Random, meter: Meter, schedule: Schedule) -> None:
        self.run, self.meter = run, meter
        model = run.model
        self.board = Board(run, schedule, random)
        self.urgency = Urgency(run, schedule)
        self.values = self.checked_values = self._values_of(schedule)
        self.undoings: list[Revision] = []
        looked_at = sum(record.count(model) for record in run.paced(model.constraints))
        self.check_work = _STEPS_TO_CHECK * (5 * model.size + 10 * len(model.detailed) + looked_at)
        self.check_work += _STEPS_PER_RULED_TASK * sum(len(rule.tasks) for rule in model.propagators)
        self.index_work = _STEPS_TO_INDEX * model.size + self.check_work
        meter.spend(self.index_work)
        self.made_at = meter.steps
        self.checked_at = meter.steps - (_PATIENCE - 1) * self.check_work
        self.probation = 0  # how many more changes are judged at once
        self.refusals = 0

    @property
    def rooms(self) -> list[int]:
        """By how much each of the `values` may rise."""
        limits = (self.values[0], *self.run.ceilings.values())
        return [most - value for most, value in zip(limits, self.values, strict=True)]

    @property
    def is_outdated(self) -> bool:
        """Whether the run has a better schedule, and this one has had its chance."""
        is_beaten = self.run.upper is not None and self.run.upper < self.values[0]
        return is_beaten and self.meter.steps - self.made_at >= _PATIENCE * self.index_work

    def make(self, change: Revision, rises: list[int]) -> bool:
        """False if it is refused."""
        undoing = self.board.apply(change)
        is_allowed, ruled = self.board.rules.judge(change)
        self.meter.spend(_STEPS_TO_MOVE * len(change.tasks) + _STEPS_PER_RULED_TASK * ruled)
        if not is_allowed:
            self.board.apply(undoing)
            return False
        self.undoings.append(undoing)
        self.values = [value + rise for value, rise in zip(self.values, rises, strict=True)]
        if not self.probation:
            return True
        self.probation -= 1
        return self._submit()

    def submit_if_due(self) -> None:
        """A gain goes to the run soon. Without one, the checker is asked only to keep the pile low."""
        is_gain = self.run.upper is None or self.values[0] < self.run.upper
        has_waited = self.meter.steps - self.checked_at >= _PATIENCE * self.check_work
        is_high = len(self.undoings) > self.run.model.size
        if self.undoings and ((is_gain and has_waited) or is_high):
            self._submit()

    def _submit(self) -> bool:
        schedule = self.board.snapshot()
        values = self._values_of(schedule)
        self.run.limits.check()
        limits = (self.checked_values[0], *self.run.ceilings.values())
        is_fine = all(map(int.__le__, values, limits)) and not check(self.run.model, schedule)
        if is_fine:
            self.checked_values = values
            self.run.offer(schedule, values[0])
        else:
            for undoing in self.run.paced(reversed(self.undoings)):
                self.board.apply(undoing)
            self.refusals += 1
            self.probation = min(2**self.refusals, self.run.model.size)
        self.values, self.undoings = self.checked_values, []
        self.meter.spend(self.check_work)
        self.checked_at = self.meter.steps
        return is_fine

    def _values_of(self, schedule: Schedule) -> list[int]:
        return [objective_value(schedule, goal) for goal in (self.run.objective, *self.run.ceilings)]
