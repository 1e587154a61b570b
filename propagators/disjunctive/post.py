"""Puts the chosen disjunctive rules on a store, in both directions of time."""

from collections.abc import Collection

from librt.vecs import vec
from mypy_extensions import i64

from dueline.engine.literals import TRUE, mirror
from dueline.engine.store import DomainStore
from dueline.engine.vectors import filled
from dueline.propagators.activities import Activities
from dueline.propagators.disjunctive.detectable import DecidedPrecedences, DetectablePrecedences
from dueline.propagators.disjunctive.edge_finding import QuadraticEdgeFinding
from dueline.propagators.disjunctive.edge_finding_tree import TreeEdgeFinding
from dueline.propagators.disjunctive.not_last import NotLast
from dueline.propagators.disjunctive.overload import Overload
from dueline.propagators.switches import (
    DETECTABLE_PRECEDENCES,
    EDGE_FINDING,
    EDGE_FINDING_QUADRATIC,
    EDGE_FINDING_TREE,
    NOT_FIRST_NOT_LAST,
    OVERLOAD,
)

# Measured: up to this many tasks the quadratic Edge-Finding is the faster one.
_LARGEST_QUADRATIC = 150


def fixed_length_activities(starts: list[int], lengths: list[int]) -> Activities:
    """Activities that are all present, from the views of their starts."""
    head, length = vec[i64](starts), vec[i64](lengths)
    tail, tail_offset = vec[i64]([mirror(view) for view in head]), vec[i64]([-time for time in length])
    return Activities(head, filled(len(head), 0), tail, tail_offset, length, filled(len(head), TRUE))


def post_disjunctive(
    store: DomainStore, activities: Activities, rules: Collection[str], orders: list[int] | None = None
) -> None:
    """`orders[i * n + j]`, if the pairs have Booleans, is the one for "i before j"."""
    count: i64 = activities.count
    views = activities.views()
    small = count <= _LARGEST_QUADRATIC
    if OVERLOAD in rules:
        store.add_propagator(Overload(store, activities, OVERLOAD), views)
    for backwards in (False, True):
        if not small:
            store.meter.check()
        side = activities.mirrored() if backwards else activities
        if DETECTABLE_PRECEDENCES in rules and orders is None:
            store.add_propagator(DetectablePrecedences(store, side, DETECTABLE_PRECEDENCES), views)
        if DETECTABLE_PRECEDENCES in rules and orders is not None:
            follows = (
                orders if backwards else [orders[j * count + i] for i in range(count) for j in range(count)]
            )
            rule = DecidedPrecedences(store, side, DETECTABLE_PRECEDENCES, vec[i64](follows))
            store.add_propagator(rule, [*side.head, *side.presence, *orders])
        if EDGE_FINDING_QUADRATIC in rules or (EDGE_FINDING in rules and small):
            store.add_propagator(QuadraticEdgeFinding(store, side, EDGE_FINDING), views)
        if EDGE_FINDING_TREE in rules or (EDGE_FINDING in rules and not small):
            store.add_propagator(TreeEdgeFinding(store, side, EDGE_FINDING), views)
        if NOT_FIRST_NOT_LAST in rules:
            store.add_propagator(NotLast(store, side, NOT_FIRST_NOT_LAST), views)
