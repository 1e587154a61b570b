"""Feeds a builder by a priority rule."""

from heapq import heappop, heappush
from typing import Final, final

from librt.vecs import vec
from mypy_extensions import i64

from dueline.engine.vectors import INFINITY
from dueline.search.local.lists.builder import Builder
from dueline.search.local.lists.plant import ANY_MODE, SKIP
from dueline.search.local.rows import zeros

# The states of a task.
_BLOCKED: Final = 0
_COMING: Final = 1
_QUEUED: Final = 2
_PLACED: Final = 3

_SETUP_CANDIDATES: Final = 12
_EVENTS_BETWEEN_CHECKS: Final = 1024


@final
class Dispatcher:
    """One pass over `ranking`, the tasks by falling priority, in O(n log n).

    With `by_clock`, a machine that falls free takes the best task that is ready for it (a non-delay
    schedule), or of the best few the one with the shortest setup. Without it, or for tasks that need no
    machine, the best task whose predecessors are placed comes next. A task tied to a predecessor by a
    maximum lag follows it at once, so a no-wait chain is placed as a block.
    """

    def __init__(self, builder: Builder, ranking: vec[i64], by_clock: bool) -> None:
        plant = builder.plant
        self.builder = builder
        self.plant = plant
        self.ranking = ranking
        self.by_clock = by_clock
        self.rank, self.state, self.blockers = zeros(plant.size), zeros(plant.size), zeros(plant.size)
        for at in range(plant.size):
            self.rank[ranking[at]] = at
            self.blockers[at] = plant.predecessors.count(at)
        self.patience = vec[i64]([min(20, 200_000 // plant.size)] * plant.size)

        # A queue of ranks for each machine, and a last one for the tasks that wait for none.
        self.queues: list[list[int]] = [[] for _ in range(plant.machine_count + 1)]
        self.free_at = vec[i64]([-INFINITY] * len(self.queues))
        self.awake = zeros(len(self.queues))
        # An event is time * width + who: a task that arrives or, numbered after those, a queue to serve.
        self.events: list[int] = []
        self.width: int = plant.size + len(self.queues)
        self.now: i64 = -INFINITY

    def run(self) -> None:
        plant, builder = self.plant, self.builder
        builder.begin()
        for task in plant.pinned:
            self.state[task] = _PLACED
        for task in plant.pinned:
            for arc in range(plant.successors.first[task], plant.successors.first[task + 1]):
                self.blockers[plant.successors.item[arc]] -= 1
        for task in range(plant.size):
            if self.state[task] == _BLOCKED and self.blockers[task] == 0:
                self._announce(task)
        self._run_events()
        for task in self.ranking:
            if self.state[task] == _BLOCKED:  # on a cycle, which lags may well allow
                self._announce(task)
                self._run_events()
        builder.finish()

    def _run_events(self) -> None:
        count: i64 = 0
        while self.events:
            event = heappop(self.events)
            self.now = event // self.width
            who: i64 = event % self.width
            if who < self.plant.size:
                self._enqueue(who)
            else:
                self._serve(who - self.plant.size)
            count += 1
            if count % _EVENTS_BETWEEN_CHECKS == 0:
                self.builder.limits.check()

    def _post(self, time: i64, who: i64) -> None:
        heappush(self.events, int(max(time, self.now)) * self.width + int(who))

    def _waits_for_machine(self, task: i64) -> bool:
        return self.by_clock and self.plant.always_has_machine(task) and self.builder.wish[task] != SKIP

    def _announce(self, task: i64) -> None:
        time = self.now
        if self._waits_for_machine(task):
            time = self.builder.ready_time(2 * task)
        elif self.by_clock:
            time = self.plant.earliest[2 * task]
        self.state[task] = _COMING
        if time <= self.now:
            self._enqueue(task)
        else:
            self._post(time, task)

    def _enqueue(self, task: i64) -> None:
        modes = self.plant.modes
        self.state[task] = _QUEUED
        if self._waits_for_machine(task):
            for mode in range(modes.first[task], modes.first[task + 1]):
                heappush(self.queues[modes.item[mode]], self.rank[task])
                self._wake(modes.item[mode])
        else:
            heappush(self.queues[-1], self.rank[task])
            self._wake(self.plant.machine_count)

    def _wake(self, queue: i64) -> None:
        if not self.awake[queue] and self.queues[queue]:
            self.awake[queue] = 1
            self._post(self.free_at[queue], self.plant.size + queue)

    def _serve(self, queue: i64) -> None:
        self.awake[queue] = 0
        if self.free_at[queue] <= self.now:
            on_machine = queue < self.plant.machine_count
            if on_machine and self.builder.placer.lanes.setups.used[queue]:
                task = self._take_by_setup(queue)
            else:
                task = self._take(queue)
                if task != SKIP and on_machine and self._put_off(task):
                    task = SKIP
            if task != SKIP:
                self._place_block(task)
        self._wake(queue)

    def _take(self, queue: i64) -> i64:
        """The best task still waiting in a queue; SKIP if other machines have taken them all."""
        ranks = self.queues[queue]
        while ranks:
            rank: i64 = heappop(ranks)
            if self.state[self.ranking[rank]] == _QUEUED:
                return self.ranking[rank]
        return SKIP

    def _take_by_setup(self, machine: i64) -> i64:
        lanes, modes = self.builder.placer.lanes, self.plant.modes
        best: i64 = SKIP
        best_ready: i64 = INFINITY
        passed: list[int] = []
        while len(passed) < _SETUP_CANDIDATES and best_ready > self.now:
            task = self._take(machine)
            if task == SKIP:
                break
            passed.append(task)
            for mode in range(modes.first[task], modes.first[task + 1]):
                if modes.item[mode] == machine:
                    ready = lanes.ready_after(lanes.finger[machine], mode)
                    if best == SKIP or ready < best_ready:
                        best, best_ready = task, ready
        for other in passed:
            if other != best:
                heappush(self.queues[machine], self.rank[other])
        return best

    def _put_off(self, task: i64) -> bool:
        """Let a task that must wait for more than its machine come back later, a limited number of times."""
        if self.builder.placer.plain[task] or self.patience[task] == 0:
            return False
        start = self.builder.probe(task)
        if start <= self.now or start == INFINITY:
            return False
        self.patience[task] -= 1
        self.state[task] = _COMING
        self._post(start, task)
        return True

    def _place_block(self, first: i64) -> None:
        plant, builder = self.plant, self.builder
        block: list[int] = [first]
        while block:
            task: i64 = block.pop()
            self.state[task] = _PLACED
            builder.add(task)
            mode = builder.mode[task]
            if mode != SKIP and self._waits_for_machine(task):
                machine = plant.modes.item[mode]
                self.free_at[machine] = max(self.free_at[machine], builder.time[2 * task + 1])
            for arc in range(plant.successors.first[task], plant.successors.first[task + 1]):
                successor = plant.successors.item[arc]
                self.blockers[successor] -= 1
                if self.blockers[successor] == 0 and self.state[successor] == _BLOCKED:
                    if plant.tied[successor]:
                        block.append(successor)
                    else:
                        self._announce(successor)


def dispatch(builder: Builder, ranking: vec[i64], run_optional: bool, by_clock: bool) -> None:
    choose_runners(builder, ranking, run_optional)
    Dispatcher(builder, ranking, by_clock).run()


def choose_runners(builder: Builder, ranking: vec[i64], run_optional: bool) -> None:
    """Set the wishes: any mode, for the required tasks and for the first possible task of each choice."""
    plant = builder.plant
    choices = plant.choices
    served = zeros(len(builder.runners))
    for optional in range(i64(2)):
        for task in ranking:
            if plant.optional[task] != optional:
                continue
            runs = run_optional or not plant.may_drop(task)
            for member in range(choices.first[task], choices.first[task + 1]):
                runs = runs and not (optional and served[choices.item[member]])
            builder.wish[task] = ANY_MODE if runs else SKIP
            for member in range(choices.first[task], choices.first[task + 1]):
                served[choices.item[member]] += int(runs)
