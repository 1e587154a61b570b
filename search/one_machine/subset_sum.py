"""Is there a subset of these sizes whose sum lies in a range?"""

from heapq import heapify, heappop, heappush
from math import gcd
from typing import Final

from librt.vecs import append, vec
from mypy_extensions import i64

from dueline.engine.vectors import INFINITY, filled
from dueline.search.one_machine.effort import STEPS_PER_DISPATCH, Effort
from dueline.search.one_machine.jobs import CLASHES, FITS, OPEN, FitVerdict, marked

_WIDEST: Final = 47  # two lists of 2**23 sums: 128 MB
_MOST_BITS: Final = 1 << 30
_SUMS_PER_STEP: Final = 2
_SUMS_PER_COUNT: Final = 32  # the meter hears of them in batches; a power of two
_BITS_PER_STEP: Final = 136


def subset_in_range(sizes: vec[i64], low: i64, high: i64, effort: Effort, steps: i64) -> FitVerdict:
    """FITS with the places of such a subset, CLASHES if there is none, or OPEN. Sizes are positive.

    The answer is exact when the common divisor rules the range out, when the sizes are few (meeting in the
    middle: Horowitz and Sahni 1974) or when they are small (Bellman's table). Many large sizes are first
    reduced to few by differencing (Karmarkar and Karp 1982), which can find a subset but not exclude one.
    """
    unit: i64 = 0
    for size in sizes:
        unit = gcd(unit, size)
    sizes = vec[i64]([size // unit for size in sizes])
    low, high = max(0, -(-low // unit)), min(_total(sizes), high // unit)
    if low > high:
        return FitVerdict(CLASHES, vec[i64]())
    for width in range(15, _WIDEST + 1, 4):
        cost = (i64(1) << (min(width, len(sizes) + 1) // 2)) // _SUMS_PER_STEP
        bits = len(sizes) * (min(high, _MOST_BITS) + 1)
        if bits <= _MOST_BITS and bits // _BITS_PER_STEP <= max(cost, STEPS_PER_DISPATCH * len(sizes)):
            return _by_table(sizes, low, high, effort)
        if cost > steps:
            break
        verdict = _by_halves(sizes, low, high, width, effort)
        if verdict.kind != OPEN:
            return verdict
    if bits <= _MOST_BITS and bits // _BITS_PER_STEP <= steps:
        return _by_table(sizes, low, high, effort)
    return FitVerdict(OPEN, vec[i64]())


def _total(sizes: vec[i64]) -> i64:
    total: i64 = 0
    for size in sizes:
        total += size
    return total


def _by_table(sizes: vec[i64], low: i64, high: i64, effort: Effort) -> FitVerdict:
    """Bit s of row k says whether some of the first k sizes sum to s."""
    one = 1
    within = (one << int(high + 1)) - 1
    rows = [one]
    for size in sizes:
        rows.append((rows[-1] | rows[-1] << int(min(size, high + 1))) & within)
        effort.meter.spend(STEPS_PER_DISPATCH + high // _BITS_PER_STEP)
    total: i64 = rows[-1].bit_length() - 1
    if total < low:
        return FitVerdict(CLASHES, vec[i64]())
    chosen = vec[i64]()
    for place in range(len(sizes) - 1, i64(-1), -1):
        effort.meter.spend(STEPS_PER_DISPATCH + high // _BITS_PER_STEP)
        if not rows[place] >> int(total) & 1:
            chosen = append(chosen, place)
            total -= sizes[place]
    return FitVerdict(FITS, chosen)


def _by_halves(sizes: vec[i64], low: i64, high: i64, width: i64, effort: Effort) -> FitVerdict:
    """Split the sizes evenly in two, with a counterweight that moves the middle of the range to the half."""
    count = len(sizes)
    offset = low + high - _total(sizes)
    heap: list[tuple[int, int]] = [(-sizes[place], place) for place in range(count)]
    heap.append((-abs(offset), count))
    heapify(heap)
    opposed: list[tuple[int, int]] = []
    while len(heap) > width:
        (larger, kept), (smaller, dropped) = heappop(heap), heappop(heap)
        heappush(heap, (larger - smaller, kept))
        opposed.append((kept, dropped))
        effort.meter.spend(8 * STEPS_PER_DISPATCH)
    sides = _most_even_split(vec[i64]([-size for size, _ in heap]), high - low, effort)
    if len(sides) == 0:
        return FitVerdict(OPEN if opposed else CLASHES, vec[i64]())
    side = filled(count + 1, 0)
    for index in range(len(heap)):
        side[heap[index][1]] = sides[index]
    for kept, dropped in reversed(opposed):
        side[dropped] = 1 - side[kept]
    unwanted = side[count] if offset >= 0 else 1 - side[count]
    return FitVerdict(FITS, marked(vec[i64]([side[place] ^ unwanted for place in range(count)])))


def _most_even_split(sizes: vec[i64], tolerance: i64, effort: Effort) -> vec[i64]:
    """A side, 0 or 1, for each size; empty if the sides must differ by more than `tolerance`."""
    last, total = len(sizes) - 1, _total(sizes)
    first_half, second_half = sizes[: last // 2], sizes[last // 2 : last]  # the last size stays on side 0
    first_sums, second_sums = _sorted_sums(first_half, effort), _sorted_sums(second_half, effort)
    best: i64 = INFINITY
    best_first: i64 = 0
    best_second: i64 = 0
    rising: i64 = 0
    falling = len(second_sums) - 1
    while rising < len(first_sums) and falling >= 0 and best > 1:
        surplus = 2 * (first_sums[rising] + second_sums[falling]) - total
        if abs(surplus) < best:
            best, best_first, best_second = abs(surplus), first_sums[rising], second_sums[falling]
        if surplus < 0:
            rising += 1
        else:
            falling -= 1
        _count_sum(rising - falling, effort)
    if best > tolerance:
        return vec[i64]()
    sides = _summing_to(first_half, best_first, effort)
    for side in _summing_to(second_half, best_second, effort):
        sides = append(sides, side)
    return append(sides, 0)


def _sorted_sums(sizes: vec[i64], effort: Effort) -> vec[i64]:
    """The sums of all subsets. Each size merges the list with its shifted self, in place from the top."""
    sums = filled(i64(1) << len(sizes), 0)
    count: i64 = 1
    for size in sizes:
        plain, shifted = count - 1, count - 1
        while shifted >= 0:
            if plain >= 0 and sums[plain] > sums[shifted] + size:
                sums[plain + shifted + 1] = sums[plain]
                plain -= 1
            else:
                sums[plain + shifted + 1] = sums[shifted] + size
                shifted -= 1
            _count_sum(plain + shifted, effort)
        count *= 2
    return sums


def _summing_to(sizes: vec[i64], total: i64, effort: Effort) -> vec[i64]:
    """Flags of a subset with this sum, which must exist, by counting through the subsets in binary."""
    flags = filled(len(sizes), 0)
    tried: i64 = 0
    while total != 0:
        place: i64 = 0
        while flags[place] != 0:
            flags[place] = 0
            total += sizes[place]
            place += 1
        flags[place] = 1
        total -= sizes[place]
        tried += 1
        _count_sum(tried, effort)
    return flags


def _count_sum(counter: i64, effort: Effort) -> None:
    if counter & (_SUMS_PER_COUNT - 1) == 0:
        effort.meter.spend(_SUMS_PER_COUNT // _SUMS_PER_STEP)
