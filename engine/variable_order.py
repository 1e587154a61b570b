"""Which literal to decide next: the open one most often met in recent conflicts."""

from typing import Final, final

from mypy_extensions import i64

from dueline.engine.domains import EVENT_SIZE, VIEW, Domains
from dueline.engine.score_heap import ScoreHeap
from dueline.engine.vectors import Stack, filled

NONE: Final = -1
_DECAY: Final = 0.95


@final
class VariableOrder:
    """Candidates are atoms, `view >= value`, on even views.

    A Boolean is one atom. An integer's root domain is cut into at most `buckets` equal parts, each an atom
    that stands for the value last met there in a conflict, so nothing grows with the horizon.
    """

    def __init__(self, domains: Domains, booleans: list[int], integers: list[int], buckets: i64) -> None:
        views = len(domains.lower)
        self.domains = domains
        self.first_atom = filled(views, NONE)
        self.bucket_bits = filled(views, 0)
        self.base = filled(views, 0)
        self.atom_view, self.atom_value = Stack(), Stack()
        for view in booleans:
            self._add_atoms(view, 1)
        self.booleans = self.atom_view.size
        for view in integers:
            self._add_atoms(view, buckets)
        self.heap = ScoreHeap(self.atom_view.size)
        for atom in range(self.booleans):
            self.heap.insert(atom)
        self.increment = 1.0
        self.bumped = filled(self.atom_view.size, 0)
        self.conflicts: i64 = 1
        self.parked = Stack()  # (atom, level) of integer atoms taken off the heap because they were decided

    def _add_atoms(self, view: i64, buckets: i64) -> None:
        low, high = self.domains.lower[view] + 1, self.domains.upper(view)
        if low > high:
            return
        bits: i64 = 0
        while (high - low) >> bits >= buckets:
            bits += 1
        self.first_atom[view] = self.atom_view.size
        self.bucket_bits[view] = bits
        self.base[view] = low
        for bucket in range(((high - low) >> bits) + 1):
            self.atom_view.push(view)
            self.atom_value.push(low + (bucket << bits))

    def bump(self, view: i64, value: i64) -> None:
        """The literal, which is not true at the root, took part in a conflict."""
        if view & 1:
            view, value = view ^ 1, 2 - value
        atom = self.first_atom[view]
        if atom == NONE:
            return
        if atom >= self.booleans:
            atom += (value - self.base[view]) >> self.bucket_bits[view]
            self.atom_value.items[atom] = value
            self.heap.insert(atom)
        if self.bumped[atom] != self.conflicts:
            self.bumped[atom] = self.conflicts
            self.heap.add_score(atom, self.increment)

    def decay(self) -> None:
        """A conflict is over: later ones count for more."""
        self.conflicts += 1
        self.increment /= _DECAY
        if self.increment > 1e100:
            self.heap.scale(1e-100)
            self.increment *= 1e-100

    def release(self, level: i64) -> None:
        """The store is about to backtrack to this level."""
        domains, trail, first_atom = self.domains, self.domains.trail, self.first_atom
        for event in range(domains.end_of_level(level), domains.size, EVENT_SIZE):
            atom = first_atom[trail[event + VIEW] & ~1]
            if 0 <= atom < self.booleans:
                self.heap.insert(atom)
        parked = self.parked
        while parked.size and parked.items[parked.size - 1] > level:
            parked.size -= 2
            self.heap.insert(parked.items[parked.size])

    def next_atom(self) -> i64:
        """The best open atom, or NONE."""
        domains, heap = self.domains, self.heap
        while heap.size:
            atom = heap.best()
            if domains.is_open(self.atom_view.items[atom], self.atom_value.items[atom]):
                return atom
            heap.remove_best()
            if atom >= self.booleans:
                self.parked.push_pair(atom, domains.level)
        return NONE
