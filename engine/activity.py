"""Activity-based branching: decide the open literal most often met in recent conflicts."""

from typing import Final, final

from librt.vecs import vec
from mypy_extensions import i64

from dueline.engine.brancher import NO_VIEW, Brancher
from dueline.engine.domains import EVENT_SIZE, VIEW
from dueline.engine.literals import mirror, negation_value, variable_of
from dueline.engine.score_heap import ScoreHeap
from dueline.engine.store import DomainStore
from dueline.engine.vectors import Stack, filled

_NONE: Final = -1
_DECAY: Final = 0.95  # what a conflict counts for, against the one after it
_LARGEST_INCREMENT: Final = 1e100  # beyond it all scores are scaled down, well before a float overflows


@final
class ActivityBrancher(Brancher):
    """Candidates are atoms, `view >= value`, on even views. Each is decided the way the guide has it.

    A Boolean is one atom. An integer's root domain is cut into at most `buckets` equal parts, each an atom
    that stands for the value last met there in a conflict, so nothing grows with the horizon.
    """

    def __init__(self, store: DomainStore, booleans: list[int], integers: list[int], buckets: i64) -> None:
        super().__init__(store)
        views = len(store.domains.lower)
        self.first_atom = filled(views, _NONE)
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

    def choose(self, guide: vec[i64]) -> tuple[i64, i64]:
        atom = self._best_open_atom()
        # Decisions that no conflict has involved seldom fail, and a large model has thousands of them.
        self.store.thorough = atom != _NONE and self.heap.score[atom] > 0
        if atom == _NONE:
            return NO_VIEW, 0
        view, value = self.atom_view.items[atom], self.atom_value.items[atom]
        if guide[view] >= value:
            return view, value
        return mirror(view), negation_value(value)

    def on_conflict(self, involved: Stack) -> None:
        for at in range(0, involved.size, 2):
            self._bump(involved.items[at], involved.items[at + 1])
        self._decay()

    def _bump(self, view: i64, value: i64) -> None:
        """The literal, which is not true at the root, took part in a conflict."""
        if view != variable_of(view):
            view, value = mirror(view), negation_value(value)
        atom = self.first_atom[view]
        if atom == _NONE:
            return
        if atom >= self.booleans:
            atom += (value - self.base[view]) >> self.bucket_bits[view]
            self.atom_value.items[atom] = value
            self.heap.insert(atom)
        if self.bumped[atom] != self.conflicts:
            self.bumped[atom] = self.conflicts
            self.heap.add_score(atom, self.increment)

    def _decay(self) -> None:
        """A conflict is over: later ones count for more."""
        self.conflicts += 1
        self.increment /= _DECAY
        if self.increment > _LARGEST_INCREMENT:
            self.heap.scale(1 / _LARGEST_INCREMENT)
            self.increment *= 1 / _LARGEST_INCREMENT

    def on_backtrack(self, level: i64) -> None:
        """The atoms that are about to be open again return to the heap."""
        domains, trail, first_atom = self.domains, self.domains.trail, self.first_atom
        for event in range(domains.end_of_level(level), domains.size, EVENT_SIZE):
            atom = first_atom[variable_of(trail[event + VIEW])]
            if 0 <= atom < self.booleans:
                self.heap.insert(atom)
        parked = self.parked
        while parked.size and parked.items[parked.size - 1] > level:
            parked.size -= 2
            self.heap.insert(parked.items[parked.size])

    def _best_open_atom(self) -> i64:
        domains, heap = self.domains, self.heap
        while heap.size:
            atom = heap.best()
            if domains.is_open(self.atom_view.items[atom], self.atom_value.items[atom]):
                return atom
            heap.remove_best()
            if atom >= self.booleans:
                self.parked.push_pair(atom, domains.level)
        return _NONE
