"""The cheapest slots for any costs, by branch and bound on the exact bounds of the time-indexed program."""

from collections.abc import Callable
from fractions import Fraction
from itertools import accumulate
from math import gcd, lcm
from numbers import Rational

from dueline.classic.pace import Pace
from dueline.classic.unit_jobs.graph import UnitGraph
from dueline.classic.unit_jobs.program import Point, SlotProgram, likeliest_slots, reserve_program
from dueline.classic.unit_jobs.windows import Margins
from dueline.instances.checker import check
from dueline.instances.entities import Task
from dueline.instances.errors import ModelError
from dueline.instances.model import Model
from dueline.instances.schedule import Schedule
from dueline.instances.values import integer


def cheapest_slots(
    model: Model, horizon: int, cost: Callable[[Task, int], float], *, cuts: bool = False
) -> Schedule | None:
    """The schedule within `horizon` slots with the least sum of `cost(task, slot)`; None if there is none.

    The costs are any finite numbers, and are added up without rounding. With `cuts` the program starts from
    weak precedence rows and adds the path inequalities that it violates; the cost is the same.
    """
    graph, pace = UnitGraph.checked(model), Pace()
    windows = Margins(graph, pace).windows(integer(horizon, "horizon", 0))
    if not all(windows):
        return None
    reserve_program(graph, windows, pace)
    costs = _whole_costs(model, windows, cost)
    program = SlotProgram(graph, windows, pace, cuts, lambda task, slot: costs[task][slot])
    return _WindowSearch(graph, program, costs).run(windows)


def _whole_costs(
    model: Model, windows: list[range], cost: Callable[[Task, int], float]
) -> list[dict[int, int]]:
    """By task and slot: what it costs above the task's cheapest, in the largest unit that divides all."""
    extras = []
    for task, window in zip(model.tasks, windows, strict=True):
        costs = {slot: _fraction(cost(task, slot), task, slot) for slot in window}
        least = min(costs.values())
        extras.append({slot: value - least for slot, value in costs.items()})
    values = [value for extra in extras for value in extra.values()]
    unit = Fraction(gcd(*(v.numerator for v in values)) or 1, lcm(*(v.denominator for v in values)))
    return [{slot: value // unit for slot, value in extra.items()} for extra in extras]


def _fraction(cost: float | Rational, task: Task, slot: int) -> Fraction:
    if isinstance(cost, Rational):
        return Fraction(int(cost.numerator), int(cost.denominator))
    try:
        return Fraction(float(cost))
    except (TypeError, ValueError, OverflowError):
        raise ModelError(
            f"the cost of task {task.name!r} in slot {slot} must be a finite number, not {cost!r}"
        ) from None


class _WindowSearch:
    """Depth first, splitting one task's window at a time."""

    def __init__(self, graph: UnitGraph, program: SlotProgram, costs: list[dict[int, int]]) -> None:
        self.graph, self.program, self.costs = graph, program, costs
        self.best: Schedule | None = None
        self.aim = sum(max(cost.values()) for cost in costs)  # the most that a better schedule can cost

    def run(self, windows: list[range]) -> Schedule | None:
        stack = [windows]
        while stack and self.aim >= 0:
            stack += self._children(stack.pop())
        return self.best

    def _children(self, windows: list[range]) -> list[list[range]]:
        if all(len(window) == 1 for window in windows):
            self._improves([window[0] for window in windows])
            return []
        self.program.restrict(windows)
        while True:
            bound, point = self.program.relaxation(self.aim)
            if bound > self.aim:
                return []
            if point is None or not self._improves(likeliest_slots(point)):
                return _split(windows, point)

    def _improves(self, slots: list[int]) -> bool:
        total = sum(cost[slot] for cost, slot in zip(self.costs, slots, strict=True))
        if total > self.aim or check(self.graph.model, schedule := self.graph.schedule(slots)):
            return False
        self.best, self.aim = schedule, total - 1
        return True


def _split(windows: list[range], point: Point | None) -> list[list[range]]:
    """At the task and slot where the point is nearest to half done. The likelier part comes last."""
    choices = []
    for task, window in enumerate(windows):
        shares = (1 / len(window) if point is None else point[task][slot] for slot in window[:-1])
        choices += [(abs(done - 0.5), task, at, done) for at, done in enumerate(accumulate(shares), 1)]
    _, task, at, done = min(choices)
    parts = [windows[task][:at], windows[task][at:]]
    return [[*windows[:task], part, *windows[task + 1 :]] for part in (parts if done < 0.5 else parts[::-1])]
