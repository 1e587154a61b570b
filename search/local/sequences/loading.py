"""Puts a schedule into a timer, and keeps the list in order of time."""

from librt.vecs import vec
from mypy_extensions import i64

from dueline.engine.vectors import INFINITY, sort_by
from dueline.instances.schedule import Schedule
from dueline.search.local.containers import Agenda
from dueline.search.local.lists.plant import SKIP
from dueline.search.local.lists.priorities import as_scheduled
from dueline.search.local.rows import zeros
from dueline.search.local.sequences.layout import NONE, Layout
from dueline.search.local.sequences.timer import Timer


def load(timer: Timer, schedule: Schedule) -> None:
    """Keep its order, modes and people. Where jobs must lie together, the times may come out otherwise."""
    layout, plant = timer.layout, timer.layout.plant
    starts: list[int] = schedule.starts
    order = as_scheduled(schedule, layout.successors.in_topological_order())
    skipped = skippable(timer, schedule.skipped)
    timer.clear()
    for task in _in_blocks(layout, order) if layout.blocks.size else _after_predecessors(layout, order):
        people = schedule.extras.get(task, ())
        for lane in people:
            timer.staffing.is_wanted[lane] = 1
        mode = max(plant.mode_in(schedule, task), plant.modes.first[task])
        if task in skipped:
            mode = SKIP
        timer.append(task, mode, starts[task])
        for lane in people:
            timer.staffing.is_wanted[lane] = 0
    timer.close()
    timer.work += 400 * layout.size


def skippable(timer: Timer, skipped: frozenset[int]) -> set[int]:
    """Those of them that are optional. An incremental timer also counts on one runner in each choice."""
    plant = timer.layout.plant
    kept: set[int] = plant.model.optional & skipped
    for rivals in plant.rivals if timer.is_incremental else []:
        runner = next((task for task in rivals if task not in kept), rivals[0])
        kept.update(rivals)
        kept.remove(runner)
    return kept


def _after_predecessors(layout: Layout, order: vec[i64]) -> vec[i64]:
    """As near to that order as the list's precedences allow."""
    arcs, size = layout.successors, layout.size
    rank, waiting, listed, ready = zeros(size), zeros(size), zeros(size), Agenda(size)
    for at in range(size):
        rank[order[at]] = at
        waiting[order[at]] = layout.predecessors.count(order[at])
        if waiting[order[at]] == 0:
            ready.push(at, order[at])
    for at in range(size):
        task = listed[at] = ready.pop()
        for arc in range(arcs.first[task], arcs.first[task + 1]):
            waiting[arcs.item[arc]] -= 1
            if waiting[arcs.item[arc]] == 0:
                ready.push(rank[arcs.item[arc]], arcs.item[arc])
    return listed


def _in_blocks(layout: Layout, order: vec[i64]) -> vec[i64]:
    """Each block where its first task is."""
    blocks, listed = layout.blocks, zeros(layout.size)
    count: i64 = 0
    for task in order:
        block = layout.block_of[task]
        if task == blocks.item[blocks.first[block]]:
            for member in range(blocks.first[block], blocks.first[block + 1]):
                listed[count] = blocks.item[member]
                count += 1
    return listed


def tidy(timer: Timer) -> None:
    """Moves leave the list ever further from the order of time, and the units of resources ill matched."""
    order = _by_time(timer)
    if timer.is_incremental and timer.layout.lane_count == timer.layout.plant.lane_count:
        timer.sequences.relist(order)
    else:
        _reload(timer, order)


def _by_time(timer: Timer) -> vec[i64]:
    """The tasks in order of time, as far as the precedences and the lanes allow."""
    sequences, layout = timer.sequences, timer.layout
    order, arcs = sequences.listed(), layout.predecessors
    key = zeros(layout.size + 1)
    key[layout.size] = -INFINITY
    for task in order:
        key[task] = max(timer.time[2 * task], layout.heads[task])
        for arc in range(arcs.first[task], arcs.first[task + 1]):
            key[task] = max(key[task], key[arcs.item[arc]])
        if timer.is_incremental:
            if sequences.lane[task] != NONE:
                key[task] = max(key[task], key[sequences.owner[sequences.before[task]]])
            for node in range(layout.further[task], layout.further[task + 1]):
                if sequences.lane[node] != NONE:
                    key[task] = max(key[task], key[sequences.owner[sequences.before[node]]])
    sort_by(order, layout.size, key)
    timer.work += 40 * layout.size
    return order


def _reload(timer: Timer, order: vec[i64]) -> None:
    """Place the present schedule anew, in this order. The units of each resource are dealt out afresh."""
    sequences, layout, wanted = timer.sequences, timer.layout, timer.staffing.is_wanted
    modes, lanes, times = sequences.mode[:], sequences.lane[:], timer.time[:]
    timer.clear()
    for task in order:
        for node in range(layout.further[task], layout.further[task + 1]):
            if 0 <= lanes[node] < layout.plant.lane_count:
                wanted[lanes[node]] = 1
        timer.append(task, modes[task], times[2 * task])
        for node in range(layout.further[task], layout.further[task + 1]):
            if lanes[node] != NONE:
                wanted[lanes[node]] = 0
    timer.close()
