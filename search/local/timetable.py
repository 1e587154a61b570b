"""Serial scheduling of a project on a grid of time units, testing several resources in one subtraction."""

from math import gcd
from typing import Final, final

from librt.vecs import vec
from mypy_extensions import i64

from dueline.instances.constraint import capacities, disjunctive_sets
from dueline.instances.model import Model
from dueline.search.local.rows import Entries, SparseRows, successors_of, zeros

_WORD_BITS: Final = 62
_LONGEST_MEAN_DURATION: Final = 150
_MOST_STEPS: Final = 30_000_000


def _unit(model: Model) -> int:
    unit: int = gcd(*model.durations, *[arc.lag for arc in model.precedences])
    return unit or 1


def _span(model: Model) -> int:
    total: int = sum(model.durations) + sum([arc.lag for arc in model.precedences])
    return total // _unit(model)


def fits_a_grid(model: Model) -> bool:
    """Whether every task fits its resources, and stepping through time unit by unit is quick."""
    for capacity, demands in capacities(model):
        if max(demands.values(), default=0) > capacity:
            return False
    size: int = model.size
    return _span(model) <= min(_LONGEST_MEAN_DURATION * size, _MOST_STEPS // size)


def _holdings(model: Model) -> list[tuple[int, dict[int, int]]]:
    """(capacity, demands) of the resources, and of the machines and groups as resources of one unit."""
    hosted: list[list[int]] = [[] for _ in range(len(model.machines) + 1)]
    for task, machine in enumerate(model.machine_of):
        hosted[machine].append(task)
    shared = [(capacity, demands) for capacity, demands in capacities(model)]
    return shared + [(1, dict.fromkeys(tasks, 1)) for tasks in [*hosted[:-1], *disjunctive_sets(model)]]


@final
class TimeGrid:
    """A word holds what is free of several resources at one time, each in a field with a guard bit on top.

    Subtracting a task's demands clears a guard bit exactly where a resource falls short. Side 0 is the
    project as given, and side 1 has time reversed.
    """

    def __init__(self, model: Model) -> None:
        size: i64 = model.size
        unit = _unit(model)
        self.unit: i64 = unit
        self.origin: i64 = model.releases[0]
        self.duration = vec[i64]([duration // unit for duration in model.durations])
        successors = successors_of(model)
        for arc in range(len(successors.value)):
            successors.value[arc] //= self.unit
        self.behind = [successors.turned(), successors]
        self.span: i64 = _span(model) + 1

        full: list[int] = []
        guards: list[int] = []
        self.needs = SparseRows(size, _pack(model, full, guards))  # (word, packed demands)
        self.full, self.guards = vec[i64](full), vec[i64](guards)
        self.free = zeros(len(full) * self.span)
        self.used: i64 = self.span  # the times to clear before the next pass
        self.end = zeros(size)
        self.counts = zeros(self.span + 2)
        self.chains = [self._chains(0), self._chains(1)]
        self.longest_chain: i64 = max(list(self.chains[0]))
        self.work: i64 = 0

    def _chains(self, side: i64) -> vec[i64]:
        """When each task would end if resources were unlimited."""
        ends, behind = self.duration[:], self.behind[side]
        for task in self.behind[1 - side].in_topological_order():
            for arc in range(behind.first[task], behind.first[task + 1]):
                ends[task] = max(ends[task], ends[behind.item[arc]] + behind.value[arc] + self.duration[task])
        return ends

    def time_of(self, units: i64) -> i64:
        return self.origin + min(units, self.span) * self.unit

    def place(self, order: vec[i64], side: i64) -> i64:
        """Start each task in turn as early as possible; set `end`, and return the makespan."""
        free, end, behind, needs = self.free, self.end, self.behind[side], self.needs
        for word in range(len(self.full)):
            for slot in range(word * self.span, word * self.span + self.used):
                free[slot] = self.full[word]
        length: i64 = 0
        for task in order:
            ready: i64 = 0
            for arc in range(behind.first[task], behind.first[task + 1]):
                ready = max(ready, end[behind.item[arc]] + behind.value[arc])
            duration = self.duration[task]
            first, last = needs.first[task], needs.first[task + 1]
            start, need = ready, first
            while need < last:
                later = self._fit(need, start, duration)
                need = first if later > start and need > first else need + 1
                start = later
            for need in range(first, last):
                base, amount = needs.item[need] * self.span + start, needs.value[need]
                for slot in range(base, base + duration):
                    free[slot] -= amount
            end[task] = start + duration
            length = max(length, start + duration)
            self.work += 40 + (last - first) * (2 * duration + (start - ready) // 2)
        self.used = length
        return length

    def _fit(self, need: i64, start: i64, duration: i64) -> i64:
        """Each window is tested from its end, so that a shortage skips as far as it can."""
        word, amount = self.needs.item[need], self.needs.value[need]
        guards, base = self.guards[word], word * self.span
        start += base
        clear = start  # the times from `start` up to here have passed the test
        slot = start + duration - 1
        while slot >= clear:
            if (self.free[slot] - amount) & guards == guards:
                slot -= 1
            else:
                clear = start + duration
                start = slot + 1
                slot += duration
        return start - base

    def turn(self, order: vec[i64], turned: vec[i64], length: i64) -> None:
        """The list for the other side: by falling end. Ties are reversed too, which keeps it topological."""
        size: i64 = len(order)
        counts, end = self.counts, self.end
        for time in range(length + 2):
            counts[time] = 0
        for task in range(size):
            counts[end[task] + 1] += 1
        for time in range(length):
            counts[time + 1] += counts[time]
        for task in order:
            turned[size - 1 - counts[end[task]]] = task
            counts[end[task]] += 1
        self.work += 5 * size + 2 * length

    def signature(self) -> i64:
        """A hash of the last schedule."""
        value: i64 = 0
        for end in self.end:
            value = (value * 1021 + end) & ((1 << 48) - 1)
        return value


def _pack(model: Model, full: list[int], guards: list[int]) -> Entries:
    """Lay the resources out in words, and return the (task, word, demands) entries."""
    packed: dict[tuple[int, int], int] = {}
    shift = _WORD_BITS
    for capacity, demands in _holdings(model):
        if sum(demands.values()) <= capacity:
            continue
        bits = capacity.bit_length()
        if shift + bits + 1 > _WORD_BITS:
            shift = 0
            full.append(0)
            guards.append(0)
        guards[-1] |= 1 << (shift + bits)
        full[-1] |= (capacity | 1 << bits) << shift
        for task, amount in demands.items():
            packed[task, len(full) - 1] = packed.get((task, len(full) - 1), 0) | amount << shift
        shift += bits + 1
    entries = Entries()
    for (task, word), amounts in packed.items():
        entries.add(task, word, amounts)
    return entries
