"""A table of bounded size for the values of subproblems."""

from typing import Final, final

from librt.vecs import vec
from mypy_extensions import i64

MISSING: Final = -1

_SHARDS: Final = 512  # each grows on its own, so that no step is long and memory never doubles
_FIELDS: Final = 3  # set, start, value
_BUCKET: Final = 8 * _FIELDS
_BYTES_PER_BUCKET: Final = 8 * _BUCKET
_LOW_BITS: Final = (1 << 62) - 1


def _hash(key: i64, start: i64) -> i64:
    """Masked before each shift, so that it is the same whether or not integers wrap."""
    mixed: i64 = (key * 0x1E3779B97F4A7C15 + start * 0x2545F4914F6CDD1D) & _LOW_BITS
    return (((mixed ^ (mixed >> 31)) * 0x14D049BB133111EB) & _LOW_BITS) >> 24


@final
class _Shard:
    def __init__(self) -> None:
        self.cells = vec[i64]([0] * _BUCKET)
        self.buckets: i64 = 1
        self.entries: i64 = 0

    def slot(self, code: i64, key: i64, start: i64) -> i64:
        """The entry's place in its bucket; failing that a free one; failing that the one of least key."""
        cells = self.cells
        first = ((code >> 9) & (self.buckets - 1)) * _BUCKET
        least = first
        for at in range(first, first + _BUCKET, _FIELDS):
            held = cells[at]
            if held == 0 or (held == key and cells[at + 1] == start):
                return at
            if held < cells[least]:
                least = at
        return least

    def put(self, code: i64, key: i64, start: i64, value: i64) -> None:
        at = self.slot(code, key, start)
        cells = self.cells
        if cells[at] == 0:
            self.entries += 1
        cells[at], cells[at + 1], cells[at + 2] = key, start, value

    def double(self) -> None:
        old = self.cells
        self.buckets *= 2
        self.cells = vec[i64]([0] * (self.buckets * _BUCKET))
        self.entries = 0
        for at in range(0, len(old), _FIELDS):
            if old[at]:
                self.put(_hash(old[at], old[at + 1]), old[at], old[at + 1], old[at + 2])


@final
class Memo:
    """Maps a positive key and a start time to a value that is not negative, within `megabytes`.

    Keys are compared in full, so a hit is never wrong. A full bucket forgets its least key.
    """

    def __init__(self, megabytes: float) -> None:
        self.shards = [_Shard() for _ in range(_SHARDS)]
        self.enabled = megabytes > 0
        self.spare_buckets: i64 = int(min(megabytes, 2.0**30) * 2**20) // _BYTES_PER_BUCKET

    def get(self, key: i64, start: i64) -> i64:
        code = _hash(key, start)
        shard = self.shards[code & (_SHARDS - 1)]
        at = shard.slot(code, key, start)
        cells = shard.cells
        return cells[at + 2] if cells[at] == key and cells[at + 1] == start else MISSING

    def put(self, key: i64, start: i64, value: i64) -> None:
        if not self.enabled:
            return
        code = _hash(key, start)
        shard = self.shards[code & (_SHARDS - 1)]
        if shard.entries >= 4 * shard.buckets and shard.buckets <= self.spare_buckets:
            self.spare_buckets -= shard.buckets
            shard.double()
        shard.put(code, key, start, value)
