"""Gomory's mixed-integer cuts, in integers: the tableau only suggests which rows to add up."""

from collections.abc import Sequence

from dueline.classic.late_jobs.energy import Cut

_ONE = 1 << 60  # multiples of rows count in this fraction


def gomory_cut(multiples: Sequence[tuple[Cut, float]], shares: Sequence[float]) -> Cut:
    """The mixed-integer rounding of a sum of rows, which holds whatever the multiples are.

    Each row is an equation with a whole slack. A job that is mostly on time enters by its complement.
    """
    whole = [(row, round(multiple * _ONE)) for row, multiple in multiples]
    terms, limit = _combined(whole, len(shares))
    limit -= sum(term for term, share in zip(terms, shares, strict=True) if share > 0.5)
    remainder = limit % _ONE

    def rounded(value: int) -> int:
        return value // _ONE * (_ONE - remainder) + max(0, value % _ONE - remainder)

    sizes, room = _combined([(row, -rounded(multiple)) for row, multiple in whole], len(shares))
    room += rounded(limit)
    for job, term in enumerate(terms):
        if shares[job] > 0.5:
            sizes[job] -= rounded(-term)
            room -= rounded(-term)
        else:
            sizes[job] += rounded(term)
    # A set stays on time without the jobs of negative size, so it fits with their sizes at 0.
    return Cut({job: size for job, size in enumerate(sizes) if size > 0}, room)


def _combined(multiples: Sequence[tuple[Cut, int]], size: int) -> tuple[list[int], int]:
    terms = [0] * size
    for row, multiple in multiples:
        for job, coefficient in row.terms.items():
            terms[job] += multiple * coefficient
    return terms, sum(multiple * row.limit for row, multiple in multiples)
