"""A pool of good shop schedules, bred by path relinking and tabu search (after Peng, Lü and Cheng, 2015)."""

import os
from typing import Final, final

from librt.random import Random
from librt.vecs import vec
from mypy_extensions import i64

from dueline.instances.entities import Objective
from dueline.instances.model import Model
from dueline.instances.schedule import Schedule
from dueline.search.local.lists.plant import mode_on
from dueline.search.local.lists.priorities import as_scheduled
from dueline.search.local.rows import FAR, topological_order, zeros
from dueline.search.local.shop.graph import Graph, Solution
from dueline.search.local.shop.tabu import Tabu

_NEIGHBOURS_COMPARED: Final = 40  # keeps a distance linear in the number of tasks
_LARGEST_POOL: Final = 40


@final
class ShopSearch:
    """Walks from one member half way to another, then runs tabu search from there, a move at a time.

    The pool starts small, for good schedules soon, and takes in fresh members whenever it has gone stale.
    """

    def __init__(self, model: Model, objective: Objective, random: Random) -> None:
        self.graph = Graph(model, objective)
        self.random = random
        self.tabu = Tabu(self.graph, random)
        self.patience: i64 = int(os.environ.get("P1", 15)) * self.graph.size
        self.pool: list[Solution] = []
        self.capacity: i64 = int(os.environ.get("P2", 6))
        self.p3: i64 = int(os.environ.get("P3", 20))
        self.p4: i64 = int(os.environ.get("P4", 3))
        self.stale: i64 = 0  # children since the pool's best last improved
        self.guide = zeros(0)  # the positions in the member walked towards
        self.steps_left: i64 = 0
        self.best = Solution(self.graph.order, self.graph.mode, FAR)

    def value(self) -> i64:
        return min(self.best.length, self.tabu.best.length) + self.graph.offset

    def schedule(self) -> Schedule:
        graph = self.graph
        current = Solution(graph.order, graph.mode, graph.length)
        best = self.best if self.best.length <= self.tabu.best.length else self.tabu.best
        graph.load(best.order, best.mode)
        schedule = graph.schedule()
        graph.load(current.order, current.mode)
        return schedule

    def adopt(self, schedule: Schedule) -> None:
        graph = self.graph
        if self.tabu.best.length < FAR and self.steps_left == 0:
            self._admit_result()
        order = as_scheduled(schedule, topological_order(graph.tails.arcs, graph.size))
        machines: list[int] = schedule.machines
        graph.load(order, vec[i64]([mode_on(graph.modes, task, at) for task, at in enumerate(machines)]))
        self.steps_left = 0
        self.tabu.restart()

    def advance(self, work: i64, goal: i64) -> i64:
        graph, tabu = self.graph, self.tabu
        graph.work = 0
        while graph.work < work and self.value() > goal:
            if self.steps_left:
                self.steps_left = self.steps_left - 1 if self._step_towards_guide() else 0
                if self.steps_left == 0:
                    tabu.restart()
            elif not tabu.iterate() or tabu.iteration - tabu.improved_at > self.patience:
                self._admit_result()
                self._begin_child()
        return graph.work

    def _admit_result(self) -> None:
        """The newcomer competes with its nearest member if that is close, and else with the worst."""
        graph, pool, found = self.graph, self.pool, self.tabu.best
        child = Solution(found.order, found.mode, found.length)
        self.stale += 1
        if child.length < self.best.length:
            self.best = child
            self.stale = 0
        graph.load(child.order, child.mode)
        distances = [self._distance(member) for member in pool]
        if os.environ.get("V"):
            print(self.tabu.iteration, child.length, [m.length for m in pool], distances)
        radius = graph.size * self.p3 // 100
        radius -= radius * self.stale // (self.p4 * self.capacity)
        close = [member for at, member in enumerate(pool) if distances[at] <= radius]
        if any(member.length < child.length for member in close):
            return
        for member in close[:1]:
            pool.remove(member)
        pool.append(child)
        if len(pool) > self.capacity:
            pool.remove(max(pool, key=_length))

    def _begin_child(self) -> None:
        pool = self.pool
        if self.stale >= self.p4 * self.capacity:
            self.stale = 0
            pool.sort(key=_length)
            del pool[(len(pool) + 1) // 2 :]
            self.capacity = min(self.capacity + self.capacity // 2, i64(_LARGEST_POOL))
        if len(pool) < self.capacity:
            self._load_random()
        else:
            first = self.random.randrange(len(pool))
            second = (first + self.random.randrange(1, len(pool))) % len(pool)
            self._begin_walk(pool[first], pool[second])
        if self.steps_left == 0:
            self.tabu.restart()

    def _load_random(self) -> None:
        graph, random = self.graph, self.random
        successors, modes = graph.tails.arcs, graph.modes
        blockers = vec[i64]([graph.heads.arcs.count(task) for task in range(graph.size)])
        order, chosen = zeros(graph.size), zeros(graph.size)
        ready: i64 = 0  # order[at:ready] are the tasks that may come next
        for task in range(graph.size):
            one = random.randrange(modes.first[task], modes.first[task + 1])
            other = random.randrange(modes.first[task], modes.first[task + 1])
            chosen[task] = one if modes.value[one] <= modes.value[other] else other
            if blockers[task] == 0:
                order[ready] = task
                ready += 1
        for at in range(graph.size):
            drawn = random.randrange(at, ready)
            order[at], order[drawn] = order[drawn], order[at]
            for arc in range(successors.first[order[at]], successors.first[order[at] + 1]):
                blockers[successors.item[arc]] -= 1
                if blockers[successors.item[arc]] == 0:
                    order[ready] = successors.item[arc]
                    ready += 1
        graph.load(order, chosen)
        graph.work += 80 * graph.size

    def _begin_walk(self, start: Solution, guide: Solution) -> None:
        modes = start.mode[:]
        for task in range(len(modes)):
            if modes[task] != guide.mode[task] and self.random.randrange(2) == 0:
                modes[task] = guide.mode[task]
        self.graph.load(start.order, modes)
        self.guide = guide.positions()
        self.steps_left = self._inversions(self.guide) // 2

    def _step_towards_guide(self) -> bool:
        """Swap two neighbours on a machine that the guide has the other way round, if there are any."""
        graph = self.graph
        for _ in range(4 * graph.size):
            task = self.random.randrange(graph.size)
            following = graph.tails.behind[task]
            graph.work += 10
            if following < graph.size and self.guide[following] < self.guide[task]:
                if not graph.may_cycle(graph.heads, graph.tails, task, following):
                    graph.move(task, graph.mode[task], following)
                    return True
        return False

    def _distance(self, other: Solution) -> i64:
        distance = self._inversions(other.positions())
        for task in range(self.graph.size):
            if self.graph.mode[task] != other.mode[task]:
                distance += 1
        return distance

    def _inversions(self, position: vec[i64]) -> i64:
        """How many pairs, close on one machine of the graph, stand the other way round in `position`."""
        graph, following = self.graph, self.graph.tails.behind
        count: i64 = 0
        for task in range(graph.size):
            later = following[task]
            compared: i64 = 0
            while later < graph.size and compared < _NEIGHBOURS_COMPARED:
                if position[later] < position[task]:
                    count += 1
                later = following[later]
                compared += 1
            graph.work += 5 + 2 * compared
        return count


def _length(solution: Solution) -> int:
    return solution.length
