from random import Random
from threading import Event

import pytest

from dueline.classic import pace
from dueline.engine.limits import LimitReached, Limits


@pytest.mark.parametrize("size", [0, 5, 7, 8, 100])
def test_sorting_in_pieces_is_stable(size, monkeypatch):
    monkeypatch.setattr(pace, "_LONGEST_SORT", 7)
    keys = Random(size).choices(range(9), k=size)
    assert pace.Pace().sorted(range(size), keys.__getitem__) == sorted(range(size), key=keys.__getitem__)


def test_a_long_sort_can_be_stopped_midway():
    stop, seen = Event(), []

    def key(item):
        stop.set()
        seen.append(item)
        return item

    with pytest.raises(LimitReached):
        pace.Pace(Limits(stop=stop)).sorted(range(200_000), key)
    assert len(seen) < 200_000
