"""Consumables. What the other tasks do to a level comes into a cut as deliveries and fixed withdrawals."""

from bisect import bisect_left, bisect_right
from collections import Counter, defaultdict
from collections.abc import Iterable
from typing import Any

import attrs

from dueline.instances.constraints.consumables import Consumables
from dueline.instances.modes import mode_in
from dueline.instances.schedule import Schedule
from dueline.instances.timing import running
from dueline.search.neighbourhoods.cutouts.cut import Cutout, Cutter, Revision
from dueline.search.run import Run

Flow = dict[int, int]
"""By time, what a level rises by."""


class StockLevel:
    """The level of one consumable: `levels[k]` holds until `times[k]`, and the last one for ever."""

    def __init__(self, steps: list[tuple[int, int]]) -> None:
        self.times = [time for time, _ in steps]
        self.levels = [0, *(level for _, level in steps)]

    def flow(self, opens: int, closes: int) -> Flow:
        """All that came before counts as one rise just before this time."""
        first, last, levels = bisect_left(self.times, opens), bisect_right(self.times, closes), self.levels
        return {opens - 1: levels[first]} | {
            self.times[k]: levels[k + 1] - levels[k] for k in range(first, last)
        }

    def from_on(self, time: int) -> list[int]:
        return self.levels[bisect_right(self.times, time) :]

    def add(self, flow: Flow) -> None:
        """Unless its total is 0, this takes a step for every later change."""
        times, levels = self.times, self.levels
        for time in flow:
            if (at := bisect_left(times, time)) == len(times) or times[at] != time:
                times.insert(at, time)
                levels.insert(at + 1, levels[at])
        first, last, rise = bisect_left(times, min(flow)), bisect_right(times, max(flow)), 0
        for at in range(first, last):
            rise += flow.get(times[at], 0)
            levels[at + 1] += rise
        if rise:
            levels[last + 1 :] = [level + rise for level in levels[last + 1 :]]
        for at in reversed(range(first, last)):
            if levels[at + 1] == levels[at]:
                del times[at], levels[at + 1]


class StockCutter(Cutter):
    def __init__(self, run: Run, whole: Schedule, records: list[Any]) -> None:
        super().__init__(run, whole, records)
        self.table: Consumables = records[0]
        self.levels = []
        for stock in self.table.stocks:
            run.limits.check()
            self.levels.append(StockLevel(self.table.levels(run.model, whole, stock.index)))
        self.uses: defaultdict[int, list[tuple[int, int]]] = defaultdict(list)  # (stock, amount) by task
        for index, uses in enumerate(self.table.uses):
            for task, amount in run.paced(uses.items()):
                self.uses[task].append((index, amount))
        self.lifted: dict[int, Counter[int]] = {}

    def carry(self, cut: Cutout) -> None:
        part = cut.model.constraints.table(Consumables)
        own, varying = self._flows(cut.free), self._varying(cut)
        for stock in self.table.stocks:
            uses = self.table.uses[stock.index]
            part.uses.append({cut.place[task]: uses[task] for task in cut.free if task in uses})
            is_in_play = stock.index in own or stock.index in varying
            flow = self._background(cut, stock.index, own.get(stock.index, {}), varying) if is_in_play else {}
            part.stocks.append(
                attrs.evolve(stock, deliveries=tuple((t, n) for t, n in sorted(flow.items()) if n > 0))
            )
            part.uses[-1].update((cut.add_instant(time), -rise) for time, rise in flow.items() if rise < 0)

    def lift(self, change: Revision) -> None:
        self.lifted = self._flows(change.tasks)

    def drop(self, change: Revision) -> None:
        flows = self._flows(change.tasks)
        for stock, flow in self.lifted.items():
            flows[stock].subtract(flow)
        for stock, flow in flows.items():
            self.levels[stock].add(flow)

    def _background(self, cut: Cutout, stock: int, own: Flow, varying: set[int]) -> Flow:
        """The level without the free tasks. If their total may change, it goes on to its later extremes."""
        level, opens, closes = self.levels[stock], min([cut.opens, *own]), max([cut.closes, *own])
        flow = Counter(level.flow(opens, closes))
        flow.subtract(own)
        if stock in varying:
            later = level.from_on(closes)
            cut.looked_at += len(later) // 2
            lowest = min(later)
            flow[closes + 1] = lowest - later[0]
            if self.table.stocks[stock].ceiling is not None:
                flow[closes + 2] = max(later) - lowest
        return flow

    def _varying(self, cut: Cutout) -> set[int]:
        """The stocks of which the free tasks may take or make another total."""
        stocks: set[int] = set()
        for task in cut.free:
            amounts = {(mode.consumes, mode.produces) for mode in self.model.modes_of(task)}
            if len(amounts) > 1 or task in self.model.optional:
                stocks.update(stock for both in amounts for side in both for stock, _ in side)
                stocks.update(stock for stock, _ in self.uses.get(task, ()))
        return stocks

    def _flows(self, tasks: Iterable[int]) -> defaultdict[int, Counter[int]]:
        """By stock, what these tasks do to it."""
        whole, flows = self.whole, defaultdict[int, Counter[int]](Counter)
        for task in running(whole, tasks):
            mode = mode_in(self.model, whole, task) if task in self.model.detailed else None
            for stock, amount in (*self.uses.get(task, ()), *(mode.consumes if mode else ())):
                flows[stock][whole.starts[task]] -= amount
            for stock, amount in mode.produces if mode else ():
                flows[stock][whole.ends[task]] += amount
        return flows
