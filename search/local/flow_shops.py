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
from dueline.search.local.rows import copy_into, shuffle, successors_of, zeros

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

    def __init__(self, model: Model, chains: list[list[int]], random: Random) -> None:
        jobs: i64 = len(chains)
        self.model = model
        self.chains = chains
        self.random = random
        self.jobs = jobs
        self.stages: i64 = len(chains[0])
        self.origin: i64 = model.releases[0]
        durations = [[model.durations[task] for task in chain] for chain in chains]
        self.duration = vec[i64]([duration for row in durations for duration in row])
        self.temperature: float = _TEMPERATURE * sum(model.durations) / model.size
        totals = [sum(row) for row in durations]
        self.out: list[int] = sorted(range(len(chains)), key=totals.__getitem__)

        self.order, self.accepted, self.best = zeros(jobs), zeros(jobs), zeros(jobs)
        self.length: i64 = INFINITY
        self.accepted_length: i64 = INFINITY
        self.best_length: i64 = INFINITY
        self.turns = vec[i64](range(jobs))
        self.turn: i64 = 0
        self.turns_in_vain: i64 = 0
        # Row k is for the place after the first k jobs: their ends, and the tails of the others.
        self.ends, self.tails = zeros((jobs + 1) * self.stages), zeros((jobs + 1) * self.stages)

    def value(self) -> i64:
        return self.origin + self.best_length

    def schedule(self) -> Schedule:
        starts = [0] * len(self.duration)
        self._measure(self.best, self.jobs)
        for at in range(self.jobs):
            for stage, task in enumerate(self.chains[self.best[at]]):
                end = self.origin + self.ends[(at + 1) * self.stages + stage]
                starts[task] = end - self.duration[self.best[at] * self.stages + stage]
        return Schedule.from_starts(self.model, starts)

    def adopt(self, schedule: Schedule) -> None:
        """Take the order of the jobs on the middle machine, if that alone is an improvement."""
        starts = [schedule.starts[chain[len(chain) // 2]] for chain in self.chains]
        order = vec[i64](sorted(range(len(starts)), key=starts.__getitem__))
        self._measure(order, self.jobs)
        if self.tails[0] < self.best_length:
            self.best_length = self.accepted_length = self.tails[0]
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
            spent += 100 + 5 * self.stages * (self.jobs - len(self.out))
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
        """Put a job in its best place, rating them all in O(nm) (Taillard, 1990); return the makespan."""
        stages, count = self.stages, self.jobs - len(self.out) - 1
        self._measure(self.order, count)
        best: i64 = 0
        shortest: i64 = INFINITY
        for at in range(count + 1):
            end: i64 = 0
            length: i64 = 0
            for stage in range(stages):
                end = max(end, self.ends[at * stages + stage]) + self.duration[job * stages + stage]
                length = max(length, end + self.tails[at * stages + stage])
                if length > shortest:
                    break
            if length < shortest or (length == shortest and self.random.randrange(2) == 0):
                best, shortest = at, length
        for at in range(count, best, -1):
            self.order[at] = self.order[at - 1]
        self.order[best] = job
        return shortest

    def _measure(self, order: vec[i64], count: i64) -> None:
        stages, duration, ends, tails = self.stages, self.duration, self.ends, self.tails
        for stage in range(stages):
            tails[count * stages + stage] = 0
        for at in range(count):
            back = count - 1 - at
            end: i64 = 0
            tail: i64 = 0
            for stage in range(stages):
                mirror = stages - 1 - stage
                end = max(end, ends[at * stages + stage]) + duration[order[at] * stages + stage]
                tail = (
                    max(tail, tails[(back + 1) * stages + mirror]) + duration[order[back] * stages + mirror]
                )
                ends[(at + 1) * stages + stage] = end
                tails[back * stages + mirror] = tail
