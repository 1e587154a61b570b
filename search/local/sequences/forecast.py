"""What a move on the machines will cost, told before it is made from the tasks on those machines alone."""

from typing import final

from mypy_extensions import i64

from dueline.engine.vectors import INFINITY, filled
from dueline.search.local.rows import zeros
from dueline.search.local.sequences.layout import NONE
from dueline.search.local.sequences.prices import Prices
from dueline.search.local.sequences.tallies import TermTally
from dueline.search.local.sequences.task_run import TaskRun


@final
class Forecast:
    """The tasks that change places are timed, in working time. All else is priced, and so leans to hope.

    For independent tasks, whose machines are routes, that is exact as far as the move reaches.
    """

    def __init__(self, prices: Prices, tally: TermTally, factor: i64) -> None:
        """The energy is `factor` times the tally's total."""
        size = prices.size
        self.prices = prices
        self.timer = prices.timer
        self.sequences = prices.sequences
        self.layout = prices.sequences.layout
        self.tally = tally
        self.due, self.weight = filled(size, INFINITY), zeros(size)  # of an item that ends with the task
        for item in range(len(tally.due)):
            if tally.points.count(item) == 1:
                task = tally.points.item[tally.points.first[item]] >> 1
                self.due[task], self.weight[task] = tally.due[item], factor * tally.weight[item]
        self.takes_along = False  # whether predecessors and successors will move with a task
        # Of the lane being walked.
        self.calendar: i64 = NONE
        self.lane: i64 = 0
        self.role: i64 = 0
        self.clock: i64 = 0
        self.cost = 0.0

    def of_trade(self, one: TaskRun, other: TaskRun, takes_along: bool) -> float:
        """Each run has the `modes` for the other's place."""
        sequences = self.sequences
        self.cost = 0.0
        self.takes_along = takes_along
        if sequences.lane[one.left] != sequences.lane[other.left]:
            self._replace(one, other)
            self._replace(other, one)
            return self.cost
        if sequences.key[sequences.owner[one.left]] > sequences.key[sequences.owner[other.left]]:
            one, other = other, one
        self._begin(one.left)
        self._bring(other)
        node = one.right
        while node != sequences.after[other.left]:
            self._pass(sequences.owner[node], sequences.role[node], self._held_until(node))
            node = sequences.after[node]
        self._bring(one)
        self._end(other.right)
        return self.cost

    def _replace(self, run: TaskRun, by: TaskRun) -> None:
        self._begin(run.left)
        self._bring(by)
        self._end(run.right)

    def _begin(self, left: i64) -> None:
        sequences = self.sequences
        self.lane = sequences.lane[left]
        self.calendar = self.layout.calendar_of_lane[self.lane]
        self.role = sequences.role[left]
        self.clock = self._worked(self.timer.time[2 * sequences.owner[left] + 1])
        sequences.work += 30

    def _worked(self, time: i64) -> i64:
        return time if self.calendar == NONE else self.layout.calendars[self.calendar].work_until(time)

    def _held_until(self, node: i64) -> i64:
        """A task that does not wait for the one before it on the lane cannot start sooner than it does."""
        task = self.sequences.owner[node]
        if self.prices.cause[task] == self.sequences.owner[self.sequences.before[node]] != self.prices.size:
            return -INFINITY
        return self._worked(self.timer.ready(2 * task))

    def _bring(self, run: TaskRun) -> None:
        for at in range(run.count):
            task = run.tasks[at]
            ready = self.layout.heads[task] if self.takes_along else self.timer.ready(2 * task)
            before = self.cost
            shift = self._pass(task, run.modes[at], self._worked(ready))
            if shift > 0 and self.takes_along:  # its successors will get out of others' way
                self.cost = before + self._own_cost(task, shift)
            elif shift > 0:
                self._press_successors(task, shift)

    def _pass(self, task: i64, role: i64, ready: i64) -> i64:
        """Time the task next on the lane, and return how far its end shifts."""
        sequences, prices = self.sequences, self.prices
        duration = (
            self.layout.modes.value[role]
            if 0 <= role < len(self.layout.modes.value)
            else sequences.duration[task]
        )
        self.clock = max(self.clock + sequences.setup_between(self.lane, self.role, role), ready) + duration
        self.role = role
        shift = self.clock - self._worked(self.timer.time[2 * task + 1])
        price = prices.passed_on[task]
        following = sequences.owner[sequences.after[task]]
        if following != prices.size and prices.cause[following] == task:
            price -= prices.price[following]
        self.cost += price * float(shift) + self._own_cost(task, shift)
        sequences.work += 12
        return shift

    def _own_cost(self, task: i64, shift: i64) -> float:
        lateness = self.timer.time[2 * task + 1] - self.due[task] - self.tally.target
        return float(self.weight[task] * (max(lateness + shift, i64(0)) - max(lateness, i64(0))))

    def _press_successors(self, task: i64, shift: i64) -> None:
        """Those that had time to spare, and now have none."""
        arcs, time = self.layout.successors, self.timer.time
        for arc in range(arcs.first[task], arcs.first[task + 1]):
            other = arcs.item[arc]
            late = time[2 * task + 1] + shift + arcs.value[arc] - time[2 * other]
            if late > 0 and self.prices.cause[other] != task:
                self.cost += self.prices.price[other] * float(late)

    def _end(self, right: i64) -> None:
        sequences = self.sequences
        if right < sequences.first_head:
            task = sequences.owner[right]
            free = self.clock + sequences.setup_between(self.lane, self.role, sequences.role[right])
            shift = max(free, self._held_until(right)) - self._worked(self.timer.time[2 * task])
            self.cost += self.prices.price[task] * float(shift)


def forecast_for(prices: Prices) -> Forecast | None:
    """None unless the first objective is one term that grows with lateness."""
    goal = prices.scoring.first
    if (
        len(goal.tallies) != 1
        or goal.per_unit_of_setup
        or len(goal.prices)
        or not goal.tallies[0].per_unit_late
    ):
        return None
    return Forecast(prices, goal.tallies[0], i64(1) if goal.is_maximum else goal.factors[0])
