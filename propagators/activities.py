"""The tasks of one machine or resource, as the store's variables."""

from typing import final

from librt.vecs import vec
from mypy_extensions import i64

from dueline.engine.literals import mirror


@final
class Activities:
    """Activity i starts at `head[i] + head_offset[i]` and lasts at least `length[i]`, if `presence[i]`.

    `tail` and `tail_offset` give its start in mirrored time, which is 1 minus its end.
    """

    def __init__(
        self,
        head: vec[i64],
        head_offset: vec[i64],
        tail: vec[i64],
        tail_offset: vec[i64],
        length: vec[i64],
        presence: vec[i64],
    ) -> None:
        self.count = len(head)
        self.head = head
        self.head_offset = head_offset
        self.tail = tail
        self.tail_offset = tail_offset
        self.length = length
        self.presence = presence

    def mirrored(self) -> "Activities":
        return Activities(
            self.tail, self.tail_offset, self.head, self.head_offset, self.length, self.presence
        )

    def views(self) -> list[int]:
        """Every view whose rise may let a rule deduce more."""
        return [*self.head, *self.tail, *self.presence]


def activities_of(rows: list[tuple[int, int, int, int, int]]) -> Activities:
    """From rows of (start view, end view, end offset, length, presence): the end is its view plus offset."""
    return Activities(
        vec[i64]([row[0] for row in rows]),
        vec[i64]([0] * len(rows)),
        vec[i64]([mirror(row[1]) for row in rows]),
        vec[i64]([-row[2] for row in rows]),
        vec[i64]([row[3] for row in rows]),
        vec[i64]([row[4] for row in rows]),
    )
