"""Feeds a builder by a priority rule."""

from heapq import heappop, heappush
from typing import Final, final

from librt.vecs import vec
from mypy_extensions import i64

from dueline.engine.vectors import INFINITY
from dueline.search.local.lists.blocks import Blocks
from dueline.search.local.lists.builder import Builder
from dueline.search.local.lists.plant import ANY_MODE, SKIP, mode_on
from dueline.search.local.lists.seams import COULD_GO_ELSEWHERE, LEAVES_A_GAP
from dueline.search.local.lists.waiting import BatchQueues, StoreQueues
from dueline.search.local.rows import zeros

_LARGEST_BLOCK_BY_CLOCK: Final = (
    100  # a larger one is more of a plant than a job, and needs dispatching itself
)
_SETUP_CANDIDATES: Final = 12
_SEAMLESS_CANDIDATES: Final = 24
_EVENTS_BETWEEN_CHECKS: Final = 1024


@final
class Dispatcher:
    """One pass over `ranking`, the tasks by falling priority, in O(n log n).

    With `by_clock`, a machine that falls free takes the best task that is ready for it (a non-delay
    schedule), or of the best few the one with the shortest setup. Without it, or for tasks that need no
    machine, the best task whose predecessors are placed comes next. A block, such as a job that never
    waits or that blocks its machines, is placed in one go once all that precedes any of its tasks is.
    A batch takes the best tasks that suit it, and a task that a store cannot serve waits until it can.
    """

    def __init__(self, builder: Builder, ranking: vec[i64], by_clock: bool) -> None:
        plant = builder.plant
        self.builder = builder
        self.plant = plant
        self.ranking = ranking
        self.by_clock = by_clock
        self.rank = zeros(plant.size)
        for at in range(plant.size):
            self.rank[ranking[at]] = at
        self.blocks = Blocks(plant, ranking, self.rank, _LARGEST_BLOCK_BY_CLOCK if by_clock else INFINITY)
        self.is_announced, self.is_queued = zeros(plant.size), zeros(plant.size)
        stores, batches = builder.placer.stores, builder.placer.batches
        self.at_stores = None if stores is None else StoreQueues(builder, stores)
        self.for_batches = None if batches is None else BatchQueues(builder, batches)
        self.patience = vec[i64]([min(20, 200_000 // plant.size)] * plant.size)

        # A queue of ranks for each machine, and a last one for the tasks that wait for none.
        self.queues: list[list[int]] = [[] for _ in range(plant.machine_count + 1)]
        self.free_at = vec[i64]([-INFINITY] * len(self.queues))
        self.awake = zeros(len(self.queues))
        # An event is time * width + who: a task that arrives or, numbered after those, a queue to serve.
        self.events: list[int] = []
        self.width: int = plant.size + len(self.queues)
        self.now: i64 = -INFINITY
        self.frontier: i64 = -INFINITY  # the last end so far
        self.opens = zeros(0)  # by machine, if idling is to be avoided

    def avoid_idling(self, opens: vec[i64]) -> None:
        """Let each machine that may not idle start at `opens`, and take the task with the fewest flaws.

        Blocks fall apart, and a task stays with the machine that takes it, or it would come out of turn.
        """
        self.opens = opens
        self.blocks = Blocks(self.plant, self.ranking, self.rank, 1)
        for machine in self.builder.no_idle:
            self.free_at[machine] = opens[machine]

    def run(self) -> None:
        self.fill()
        self.builder.finish()

    def fill(self) -> None:
        plant, builder = self.plant, self.builder
        builder.begin()
        blocks = self.blocks
        for task in range(plant.size):
            self.is_announced[task] = int(plant.has_pin[task] == 1 or blocks.head[task] != task)
        for head in blocks.pinned_heads:  # a job that has begun goes on before others get in its way
            if not self.is_announced[head] and not blocks.outer[head]:
                self.is_announced[head] = 1
                self._place_block(head)
        for task in range(plant.size):
            if not self.is_announced[task] and not blocks.outer[task]:
                self._announce(task)
        self._run_events()
        for task in self.ranking:
            if not self.is_announced[task]:  # on a cycle, which lags may well allow
                self._announce(task)
                self._run_events()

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
            if not self.events and self.at_stores is not None:
                for task in self.at_stores.unblock():
                    self._announce(task)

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
        self.is_announced[task] = 1
        if time <= self.now:
            self._enqueue(task)
        else:
            self._post(time, task)

    def _enqueue(self, task: i64) -> None:
        modes = self.plant.modes
        self.is_queued[task] = 1
        if self._waits_for_machine(task):
            for mode in range(modes.first[task], modes.first[task + 1]):
                heappush(self.queues[modes.item[mode]], self.rank[task])
                self._wake(modes.item[mode])
                if self.for_batches is not None:
                    self.for_batches.enter(modes.item[mode], task, self.rank[task])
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
            if on_machine and len(self.opens):
                task = self._take_in_turn(queue)
            elif on_machine and self.builder.placer.lanes.setups.used[queue]:
                task = self._take_by_setup(queue)
            else:
                task = self._take(queue)
                if task != SKIP and on_machine and self._put_off(task):
                    task = SKIP
            if task != SKIP and not self._parks(task):
                if on_machine and self.for_batches is not None:
                    self._place_batch(self.for_batches.batch_with(task, queue, self.is_queued))
                else:
                    self._place_block(task)
        self._wake(queue)

    def _parks(self, task: i64) -> bool:
        if self.at_stores is None or not self.at_stores.park(task, self.rank[task]):
            return False
        self.is_queued[task] = 0
        return True

    def _place_batch(self, members: list[int]) -> None:
        for task in members:
            if not self._parks(task):
                self._place_block(task)

    def _take(self, queue: i64) -> i64:
        """The best task still waiting in a queue; SKIP if other machines have taken them all."""
        ranks = self.queues[queue]
        while ranks:
            rank: i64 = heappop(ranks)
            if self.is_queued[self.ranking[rank]]:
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
                    ready = lanes.ready_after(machine, lanes.finger[machine], mode)
                    if best == SKIP or ready < best_ready:
                        best, best_ready = task, ready
        for other in passed:
            if other != best:
                heappush(self.queues[machine], self.rank[other])
        return best

    def _take_in_turn(self, machine: i64) -> i64:
        builder = self.builder
        is_busy = builder.seams.is_busy[machine]
        task = self._take_seamless(machine) if is_busy else self._take(machine)
        if task != SKIP and builder.wish[task] == ANY_MODE:
            builder.wish[task] = mode_on(self.plant.modes, task, machine)
        if task != SKIP and is_busy:
            builder.floor[2 * task] = max(builder.floor[2 * task], self.opens[machine])
        return task

    def _take_seamless(self, machine: i64) -> i64:
        """A task that would leave a gap is left to another machine, if one that may idle can take it."""
        best: i64 = SKIP
        least: i64 = INFINITY
        passed: list[int] = []
        while len(passed) < _SEAMLESS_CANDIDATES and least > 0:
            task = self._take(machine)
            if task == SKIP:
                break
            flaws = self._flaws(task, machine)
            if not (flaws & LEAVES_A_GAP and flaws & COULD_GO_ELSEWHERE):
                passed.append(task)
                if flaws < least:
                    best, least = task, flaws
        for other in passed:
            if other != best:
                heappush(self.queues[machine], self.rank[other])
        return best

    def _flaws(self, task: i64, machine: i64) -> i64:
        builder = self.builder
        mode = mode_on(self.plant.modes, task, machine)
        ready = max(builder.ready_time(2 * task), self.opens[machine])
        start = builder.placer.fit(task, mode, ready, builder.ready_time(2 * task + 1))
        return builder.seams.flaws(task, mode, start, builder.placer.end)

    def _put_off(self, task: i64) -> bool:
        """Let a task that must wait for more than its machine come back later, a limited number of times."""
        if self.builder.placer.plain[task] or self.patience[task] == 0:
            return False
        start = self.builder.probe(task)
        if start <= self.now or start == INFINITY:
            return False
        self.patience[task] -= 1
        self.is_queued[task] = 0
        self._post(start, task)
        return True

    def _place_block(self, head: i64) -> None:
        self.is_queued[head] = 0
        if self.blocks.is_single(head):
            self.builder.add(head)
            self._go_on_from(head)
            return
        block = self.blocks.in_order(head)
        self.builder.add_block(block, self.frontier)
        for task in block:  # only now are their times settled
            self._go_on_from(task)

    def _go_on_from(self, task: i64) -> None:
        plant, builder, blocks = self.plant, self.builder, self.blocks
        mode = builder.mode[task]
        self.frontier = max(self.frontier, builder.time[2 * task + 1])
        if mode != SKIP and self._waits_for_machine(task):
            machine = plant.modes.item[mode]
            self.free_at[machine] = max(self.free_at[machine], builder.time[2 * task + 1])
        for arc in range(plant.successors.first[task], plant.successors.first[task + 1]):
            head = blocks.head[plant.successors.item[arc]]
            if head != blocks.head[task]:
                blocks.outer[head] -= 1
                if not blocks.outer[head] and not self.is_announced[head]:
                    self._announce(head)
        if mode != SKIP and self.at_stores is not None:
            for served in self.at_stores.served_by(mode):
                self._announce(served)


def dispatch(builder: Builder, ranking: vec[i64], run_optional: bool, by_clock: bool) -> None:
    choose_runners(builder, ranking, run_optional)
    Dispatcher(builder, ranking, by_clock).run()


def choose_runners(builder: Builder, ranking: vec[i64], run_optional: bool) -> None:
    """Set the wishes: any mode, for the required tasks and for the first possible task of each choice."""
    plant = builder.plant
    choices = plant.choices
    served = zeros(len(plant.rivals))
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
    for related, wish in builder.settled.items():
        builder.wish[related] = wish
