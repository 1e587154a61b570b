from contextlib import suppress
from graphlib import CycleError, TopologicalSorter

from hypothesis import given
from hypothesis import strategies as st
from librt.vecs import vec
from mypy_extensions import i64

from dueline.engine.graphs import order_along
from dueline.engine.vectors import Heap, sorted_indexes


@given(st.lists(st.integers(-50, 50), max_size=300))
def test_sorting_is_stable_and_the_heap_agrees(keys):
    assert list(sorted_indexes(vec[i64](keys))) == sorted(range(len(keys)), key=keys.__getitem__)
    heap = Heap(len(keys))
    for item, key in enumerate(keys):
        heap.push(key, item)
    assert [keys[heap.pop()] for _ in keys] == sorted(keys)


@given(st.lists(st.tuples(st.integers(0, 9), st.integers(0, 9)), max_size=12))
def test_the_topological_order_keeps_the_arcs_and_stops_where_the_standard_library_does(arcs):
    sorter, reached = TopologicalSorter({v: [a for a, b in arcs if b == v] for v in range(10)}), []
    with suppress(CycleError):
        sorter.prepare()
    while ready := sorter.get_ready():
        reached += ready
        sorter.done(*ready)
    order = order_along(10, arcs)
    assert sorted(order) == sorted(reached)
    assert all(order.index(before) < order.index(after) for before, after in arcs if after in order)
