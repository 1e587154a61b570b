"""Iterated greedy search for flow shops under makespan (Ruiz and Stützle, 2007).

It keeps one order of jobs for all machines. The best schedule may need jobs to overtake, but a search that
moves single tasks is far slower to get near it.
"""

from math import log
from typing import Final, final

from librt.random import Random
from librt.vecs import vec
from mypy_extensions import i64

from dueline.engine.vectors import INFINITY
from dueline.instances.model import Model
from dueline.instances.schedule import Schedule
from dueline.search.local.flow_lines import FlowLine
from dueline.search.local.lists.plant import PlantArrays
from dueline.search.local.lists.setups import NOTHING
from dueline.search.local.rows import copy_into, shuffle, successors_of, zeros
from dueline.search.run import Run

_JOBS_REMOVED: Final = 4
_TEMPERATURE: Final = 0.04  # times the mean duration


def flow_chains(model: Model) -> list[list[int]] | None:
    """The jobs as chains of tasks, if each visits the same machines once, in the same order."""
    successors = successors_of(model)
    predecessors = successors.turned()
    machines: list[int] = model.machine_of
    chains: list[list[int]] = []
    for task in range(successors.size):
        if successors.count(task) > 1 or predecessors.count(task) > 1:
            return None
        if predecessors.count(task) == 0:
            chains.append([task])
    for chain in chains:
        while successors.count(chain[-1]):
            chain.append(successors.item[successors.first[chain[-1]]])
    routes = {tuple([machines[link] for link in chain]) for chain in chains}
    if len(routes) != 1 or len(chains) * len(set(routes.pop())) != successors.size:
        return None
    return chains


@final
class FlowShopSearch:
    """Takes a few jobs out, puts each back where it fits best, and then does so with every job in turn.

    The first round starts with all jobs out, the longest going in first (Nawaz, Enscore and Ham, 1983).
    """

    def __init__(self, run: Run, chains: list[list[int]], random: Random) -> None:
        model = run.model
        jobs: i64 = len(chains)
        self.model = model
        self.chains = chains
        self.random = random
        self.jobs = jobs
        self.line = FlowLine(PlantArrays(run), chains)
        self.temperature: float = _TEMPERATURE * sum(model.durations) / model.size
        totals = [sum([model.durations[task] for task in chain]) for chain in chains]
        self.out: list[int] = sorted(range(len(chains)), key=totals.__getitem__)

        self.order, self.accepted, self.best = zeros(jobs), zeros(jobs), zeros(jobs)
        self.length: i64 = INFINITY
        self.accepted_length: i64 = INFINITY
        self.best_length: i64 = INFINITY
        self.turns = vec[i64](range(jobs))
        self.turn: i64 = 0
        self.turns_in_vain: i64 = 0

    def value(self) -> i64:
        return self.line.origin + self.best_length

    def schedule(self) -> Schedule:
        line = self.line
        starts, ends = [0] * len(line.task), [0] * len(line.task)
        line.measure(self.best, self.jobs)
        for at in range(self.jobs):
            for stage in range(line.stages):
                cell, operation = (at + 1) * line.stages + stage, self.best[at] * line.stages + stage
                start = line.ends[cell] - line.duration[operation] if line.is_plain else line.starts[cell]
                starts[line.task[operation]] = line.origin + start
                ends[line.task[operation]] = line.origin + line.ends[cell]
        return Schedule(self.model, starts, ends, list(self.model.machine_of))

    def adopt(self, schedule: Schedule) -> None:
        """Take the order of the jobs on the middle machine, if that alone is an improvement."""
        starts = [schedule.starts[chain[len(chain) // 2]] for chain in self.chains]
        order = vec[i64](sorted(range(len(starts)), key=starts.__getitem__))
        length = self.line.measure(order, self.jobs)
        if length < self.best_length:
            self.best_length = self.accepted_length = length
            copy_into(self.best, order)
            copy_into(self.accepted, order)

    def advance(self, work: i64, goal: i64) -> i64:
        spent: i64 = 0
        while spent < work and self.value() > goal:
            if self.out:
                self.length = self._insert(self.out.pop())
            elif self.turns_in_vain < self.jobs:
                self._reinsert_next()
            else:
                self._next_round()
            if not self.out and self.length < self.best_length:
                self.best_length = self.length
                copy_into(self.best, self.order)
            spent += 100 + (5 if self.line.is_plain else 15) * self.line.stages * (self.jobs - len(self.out))
        return spent

    def _reinsert_next(self) -> None:
        self.turn = (self.turn + 1) % self.jobs
        at: i64 = 0
        while self.order[at] != self.turns[self.turn]:
            at += 1
        self._remove(at)
        length = self._insert(self.out.pop())
        self.turns_in_vain = 0 if length < self.length else self.turns_in_vain + 1
        self.length = length

    def _next_round(self) -> None:
        if float(self.length - self.accepted_length) <= -self.temperature * log(1.0 - self.random.random()):
            self.accepted_length = self.length
            copy_into(self.accepted, self.order)
        copy_into(self.order, self.accepted)
        for removed in range(min(self.jobs, i64(_JOBS_REMOVED))):
            self._remove(self.random.randrange(self.jobs - removed))
        shuffle(self.turns, self.random)
        self.turns_in_vain = 0

    def _remove(self, at: i64) -> None:
        self.out.append(self.order[at])
        for later in range(at + 1, self.jobs):
            self.order[later - 1] = self.order[later]

    def _insert(self, job: i64) -> i64:
        """Put a job in its best place, and return the makespan."""
        line, order, count = self.line, self.order, self.jobs - len(self.out) - 1
        line.measure(order, count)
        best: i64 = 0
        shortest: i64 = INFINITY
        for at in range(count + 1):
            if line.is_plain:
                length = line.length_with(job, at, shortest)
            else:
                before, after = (
                    order[at - 1] if at else i64(NOTHING),
                    order[at] if at < count else i64(NOTHING),
                )
                length = line.length_between(before, job, after, at, shortest)
            if length < shortest or (length == shortest and self.random.randrange(2) == 0):
                best, shortest = at, length
        for at in range(count, best, -1):
            order[at] = order[at - 1]
        order[best] = job
        return shortest
