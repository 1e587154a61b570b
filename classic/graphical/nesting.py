"""The first-or-last recurrence: the best order among those built from the inside out."""

from collections.abc import Callable, Iterable, Iterator, Sequence
from functools import reduce
from typing import Generic, NamedTuple, Protocol, Self, TypeVar

from dueline.classic.graphical.piecewise import Piece, Piecewise
from dueline.classic.pace import Pace

Cost = Sequence[Piece]
"""A job's cost by its end time."""
Wrap = tuple[tuple[int, ...], tuple[int, ...]]
"""Jobs to put in front of a block, and jobs to put behind it."""

MAX_TABLE_WIDTH = 1 << 22
MAX_TABLE_CELLS = 1 << 27


class Sequencing(NamedTuple):
    """An `order` of jobs, as indexes, and its `value`. `states` counts the pieces or table cells stored."""

    value: int
    order: list[int]
    states: int


class _Function(Protocol):
    @property
    def nbytes(self) -> int: ...
    def __len__(self) -> int: ...
    def __call__(self, time: int) -> int: ...
    def window(self, shift: int, first: int, last: int) -> Self: ...
    def plus(self, other: Self) -> Self: ...
    def least(self, other: Self) -> Self: ...


Function = TypeVar("Function", bound=_Function)


def tardiness_cost(due: int, weight: int = 1) -> Cost:
    return [(due - 1, 0, 0), (due, weight, -weight * due)]


def first_or_last(jobs: Iterable[int]) -> list[list[Wrap]]:
    """Layers in which each of these jobs, innermost first, goes before or after all those inside it."""
    return [[((job,), ()), ((), (job,))] for job in jobs]


def table_refusal(durations: Sequence[int]) -> str | None:
    width = sum(durations) + 1
    if width > MAX_TABLE_WIDTH or width * len(durations) > MAX_TABLE_CELLS:
        return f"a table for {len(durations)} jobs and {width} start times is too large"
    return None


def best_nesting(
    durations: Sequence[int], costs: Sequence[Cost], layers: Sequence[Sequence[Wrap]], pace: Pace, table: bool
) -> Sequencing:
    """The cheapest order, run from time 0 without idling, that takes one wrap from each layer.

    The wraps of a layer hold the same jobs. Let G_l(s) be the least cost of the l innermost layers as a
    block from time s: it is the least, over the wraps of layer l, of their jobs' costs plus G_(l-1) at the
    time the inner block then starts. With `table` that takes O(nP); otherwise time in proportion to the
    number of linear pieces of the G_l. Lazarev (2019), sections 6.3.1 and 7.3.
    """
    if not table:
        return _Recurrence(durations, costs, pace, lambda function: function).solve(layers)
    from dueline.classic.graphical.table import DenseTable

    return _Recurrence(durations, costs, pace, DenseTable.of).solve(layers)


class _Recurrence(Generic[Function]):
    def __init__(
        self,
        durations: Sequence[int],
        costs: Sequence[Cost],
        pace: Pace,
        stored: Callable[[Piecewise], Function],
    ) -> None:
        self.durations, self.pace, self.stored = durations, pace, stored
        span = sum(durations)
        self.costs = [Piecewise(cost, span, pace) for cost in costs]

    def length(self, jobs: Iterable[int]) -> int:
        return sum(self.durations[job] for job in jobs)

    def ends(self, wrap: Wrap, inner: int) -> Iterator[tuple[int, int]]:
        """The wrap's jobs, each with its end counted from the start of the block."""
        time = 0
        for side in wrap:
            for job in side:
                time += self.durations[job]
                yield job, time
            time += inner

    def solve(self, layers: Sequence[Sequence[Wrap]]) -> Sequencing:
        leads = [[self.length(front) for front, _ in layer] for layer in self.pace.over(layers, 5)]
        first, last = sum(map(min, leads)), sum(map(max, leads))
        values = [self.stored(Piecewise([(first, 0, 0)], last, self.pace))]
        lengths, held = [0], 0
        for layer, lead in zip(layers, leads, strict=True):
            first, last = first - min(lead), last - max(lead)
            options = (self.wrapped(values[-1], lengths[-1], wrap, first, last) for wrap in layer)
            values.append(reduce(lambda best, option: best.least(option), options))
            lengths.append(lengths[-1] + sum(map(self.length, layer[0])))
            held += values[-1].nbytes
            # Without a memory limit the whole store counts; with one, what is held is in the process already.
            self.pace.reserve(held if self.pace.limits.megabytes is None else values[-1].nbytes)
        return Sequencing(values[-1](0), self.unwind(layers, values, lengths), sum(map(len, values[1:])))

    def wrapped(self, inner: Function, length: int, wrap: Wrap, first: int, last: int) -> Function:
        total = inner.window(self.length(wrap[0]), first, last)
        for job, end in self.ends(wrap, length):
            total = total.plus(self.stored(self.costs[job].window(end, first, last)))
            self.pace.tick(len(total) // 100)
        return total

    def unwind(
        self, layers: Sequence[Sequence[Wrap]], values: list[Function], lengths: list[int]
    ) -> list[int]:
        """From the outside in, take a wrap that attains each layer's value."""
        start = 0
        head: list[int] = []
        tail: list[int] = []
        for level in self.pace.over(reversed(range(len(layers))), 20):
            front, back = next(
                wrap
                for wrap in layers[level]
                if values[level](start + self.length(wrap[0]))
                + sum(self.costs[job](start + end) for job, end in self.ends(wrap, lengths[level]))
                == values[level + 1](start)
            )
            head += front
            tail += reversed(back)
            start += self.length(front)
        return head + tail[::-1]
