"""The tasks that hold one machine or resource, found by time."""

from bisect import bisect_left, insort

_BITS_PER_CLASS = 3


class Bookings:
    """Tasks of like length share a sorted list, so that one long task does not widen every look-up.

    It reads the schedule's columns, so a task must be removed before its times change.
    """

    def __init__(self, starts: list[int], ends: list[int]) -> None:
        self.starts, self.ends = starts, ends
        self.classes: dict[int, list[tuple[int, int]]] = {}  # (start, task), by a bound on the length

    def add(self, task: int) -> None:
        insort(self.classes.setdefault(self._class_of(task), []), (self.starts[task], task))

    def remove(self, task: int) -> None:
        entries = self.classes[self._class_of(task)]
        del entries[bisect_left(entries, (self.starts[task], task))]

    def meeting(self, opens: int, closes: int) -> list[int]:
        """Those that overlap or touch this time."""
        return [
            task
            for longest, entries in self.classes.items()
            for _, task in entries[
                bisect_left(entries, (opens - longest,)) : bisect_left(entries, (closes + 1,))
            ]
            if self.ends[task] >= opens
        ]

    def last_before(self, time: int) -> int | None:
        """Of those that take time, the last to start before then."""
        found = [own[at - 1] for own in self._lasting() if (at := bisect_left(own, (time,)))]
        return max(found)[1] if found else None

    def first_after(self, time: int) -> int | None:
        found = [own[at] for own in self._lasting() if (at := bisect_left(own, (time + 1,))) < len(own)]
        return min(found)[1] if found else None

    def _lasting(self) -> list[list[tuple[int, int]]]:
        return [entries for longest, entries in self.classes.items() if longest]

    def _class_of(self, task: int) -> int:
        bits = (self.ends[task] - self.starts[task]).bit_length()
        return (1 << bits + -bits % _BITS_PER_CLASS) - 1
