"""The core that a search is building, on top of those it has set aside."""

from typing import final

from librt.vecs import vec
from mypy_extensions import i64

from dueline.engine.vectors import Stack, filled


@final
class Cores:
    """A stack of sets of jobs, in which the top two can be joined in constant time.

    The sets lie end to end in one log. An entry is a job and the place of its previous entry.
    """

    def __init__(self, size: i64) -> None:
        self._log = Stack()
        self._beginnings = Stack()  # of the sets below the top one
        self._top: i64 = 0
        self._last_entry = filled(size, -1)

    def has(self, job: i64) -> bool:
        return self._last_entry[job] >= self._top

    def add(self, job: i64) -> None:
        if not self.has(job):
            self._log.push_pair(job, self._last_entry[job])
            self._last_entry[job] = self._log.size - 2

    def members(self) -> vec[i64]:
        log, last_entry = self._log.items, self._last_entry
        return vec[i64]([log[at] for at in range(self._top, self._log.size, 2) if last_entry[log[at]] == at])

    def set_aside(self) -> None:
        """Begin an empty set on top."""
        self._beginnings.push(self._top)
        self._top = self._log.size

    def join_previous(self) -> None:
        self._top = self._beginnings.pop()
        if self._log.size - self._top > 8 * len(self._last_entry):  # mostly repeats by now
            self._rewrite_from(self._top)

    def drop_previous(self) -> None:
        self._rewrite_from(self._beginnings.pop())

    def _rewrite_from(self, place: i64) -> None:
        members = self.members()
        while self._log.size > place:
            previous = self._log.pop()
            self._last_entry[self._log.pop()] = previous
        self._top = place
        for job in members:
            self.add(job)
