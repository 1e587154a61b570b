"""Puts the rules of one shared resource on a store."""

from librt.vecs import vec
from mypy_extensions import i64

from dueline.engine.store import DomainStore
from dueline.propagators.activities import Activities
from dueline.propagators.cumulative.overload import ResourceOverload
from dueline.propagators.cumulative.timetable import TimeTabling


def post_cumulative(
    store: DomainStore,
    activities: Activities,
    demands: list[int],
    shares: list[int],
    capacity: int,
    overload_depth: int | None,
) -> None:
    """See `TimeTabling` for the arguments. Overloads are checked down to that level, or not at all."""
    demand, share = vec[i64](demands), vec[i64](shares)
    for side in (activities, activities.mirrored()):
        timetable = TimeTabling(store, side, demand, share, capacity)
        store.add_propagator(timetable, timetable.views())
    if overload_depth is not None:
        store.add_propagator(
            ResourceOverload(store, activities, share, capacity, overload_depth), activities.views()
        )
