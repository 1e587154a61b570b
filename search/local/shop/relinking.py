"""A pool of good shop schedules, bred by path relinking and tabu search (after Peng, Lü and Cheng, 2015)."""

from typing import Final, final

from librt.random import Random
from librt.vecs import vec
from mypy_extensions import i64

from dueline.engine.vectors import INFINITY
from dueline.instances.objectives import task_due_dates
from dueline.instances.schedule import Schedule
from dueline.search.local.lists.builder import Builder
from dueline.search.local.lists.dispatcher import Dispatcher
from dueline.search.local.lists.plant import mode_on
from dueline.search.local.lists.priorities import as_scheduled, by_blurred_dates
from dueline.search.local.rows import zeros
from dueline.search.local.shop.graph import Graph, ShopSolution
from dueline.search.local.shop.tabu import Tabu
from dueline.search.run import Run

_NEIGHBOURS_COMPARED: Final = 40  # keeps a distance linear in the number of tasks
_LARGEST_POOL: Final = 40
_PATIENCE_PER_TASK: Final = 12  # moves without improvement that end a tabu search


@final
class ShopSearch:
    """Walks from one member half way to another, then runs tabu search from there, a move at a time.

    Members are kept a distance apart that shrinks to nothing over an epoch, so that the pool converges just
    as the epoch ends (Constantino and Segura, 2022). The first epoch is short, for good schedules soon. Each
    next one is longer, and starts from random schedules and the best so far.
    """

    def __init__(self, run: Run, random: Random) -> None:
        self.run = run
        self.graph = Graph(run.model, run.objective)
        self.builder: Builder | None = None  # made when a fresh schedule is first needed
        self.random = random
        self.tabu = Tabu(self.graph, random)
        self.patience: i64 = _PATIENCE_PER_TASK * self.graph.size
        self.pool: list[ShopSolution] = []
        self.capacity: i64 = 5
        self.generations: i64 = 8
        self.begun: i64 = 0  # searches in this epoch
        self.spacing: i64 = 0  # the distance kept at the epoch's start
        self.guide = zeros(0)  # the positions in the member walked towards
        self.steps_left: i64 = 0
        self.best = ShopSolution(self.graph.order, self.graph.mode, INFINITY)

    def value(self) -> i64:
        return min(self.best.length, self.tabu.best.length) + self.graph.offset

    def schedule(self) -> Schedule:
        graph = self.graph
        current = ShopSolution(graph.order, graph.mode, graph.length)
        best = self.best if self.best.length <= self.tabu.best.length else self.tabu.best
        graph.load(best.order, best.mode)
        schedule = graph.schedule()
        graph.load(current.order, current.mode)
        return schedule

    def adopt(self, schedule: Schedule) -> None:
        if self.tabu.best.length < INFINITY and self.steps_left == 0:
            self._admit_result()
        self._load(schedule)
        self.steps_left = 0
        self.tabu.restart()

    def _load(self, schedule: Schedule) -> None:
        graph = self.graph
        order = as_scheduled(schedule, graph.tails.arcs.in_topological_order())
        machines: list[int] = schedule.machines
        graph.load(order, vec[i64]([mode_on(graph.modes, task, at) for task, at in enumerate(machines)]))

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
        """The newcomer competes with the members close to it or, if there are none, with the worst."""
        graph, pool, found = self.graph, self.pool, self.tabu.best
        child = ShopSolution(found.order, found.mode, found.length)
        if child.length < self.best.length:
            self.best = child
        graph.load(child.order, child.mode)
        distances = [self._distance(member) for member in pool]
        epoch = self.capacity * self.generations
        radius = self.spacing * (epoch - self.begun) // epoch
        if self.begun < self.capacity:
            self.spacing = 2 * sum(distances) // (5 * max(len(pool), 1))
            radius = 0
        close = [member for at, member in enumerate(pool) if distances[at] <= radius]
        if any(member.length < child.length for member in close):
            return
        for member in close:
            pool.remove(member)
        pool.append(child)
        if len(pool) > self.capacity:
            pool.remove(max(pool, key=_length))

    def _begin_child(self) -> None:
        self.begun += 1
        if self.begun >= self.capacity * self.generations:
            self.pool = [self.best]
            self.begun = 1
            self.capacity = min(self.capacity + self.capacity // 2, i64(_LARGEST_POOL))
            self.generations += 4
        pool = self.pool
        if self.begun < self.capacity or len(pool) < 2:
            self._load_random()
        else:
            first = self.random.randrange(len(pool))
            second = (first + self.random.randrange(1, len(pool))) % len(pool)
            self._begin_walk(pool[first], pool[second])
        if self.steps_left == 0:
            self.tabu.restart()

    def _load_random(self) -> None:
        """Dispatched schedules are far better to start from than evenly drawn ones."""
        run = self.run
        if self.builder is None:
            self.builder = Builder(run)
        builder = self.builder
        ranking = by_blurred_dates(builder.plant, task_due_dates(run.model, run.objective), self.random)
        Dispatcher(builder, ranking, True).run()
        self._load(builder.schedule())
        self.graph.work += 30_000 + 1500 * self.graph.size

    def _begin_walk(self, start: ShopSolution, guide: ShopSolution) -> None:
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

    def _distance(self, other: ShopSolution) -> i64:
        self.run.limits.check()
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


def _length(solution: ShopSolution) -> int:
    return solution.length
