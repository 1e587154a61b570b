"""The built-in machine rules on plain arrays, with no model and no search."""

from collections.abc import Iterable

from dueline.engine.limits import Limits
from dueline.engine.store import DomainStore
from dueline.instances.columns import single_machine
from dueline.instances.errors import ModelError
from dueline.instances.horizon import refuse_overflow
from dueline.propagators.disjunctive.post import fixed_length_activities, post_disjunctive
from dueline.propagators.switches import EDGE_FINDING, RESOURCE_DISJUNCTIONS, RESOURCE_OVERLOAD, switch_names


def narrow_windows(
    *,
    release: Iterable[int],
    duration: Iterable[int],
    deadline: Iterable[int],
    rules: Iterable[str] = (EDGE_FINDING,),
) -> tuple[list[int], list[int]] | None:
    """Apply rules to the tasks of one machine until nothing changes.

    Returns the narrowed (releases, deadlines), or None if the rules show that the tasks cannot fit.
    """
    chosen = switch_names(rules)
    if chosen & {RESOURCE_DISJUNCTIONS, RESOURCE_OVERLOAD}:
        raise ModelError("narrow_windows takes the rules for machines, not those for shared resources")
    model = single_machine(release=release, duration=duration, deadline=deadline)
    refuse_overflow(model)
    store = DomainStore(Limits().check)
    starts = []
    for first, length, last in zip(model.releases, model.durations, model.deadlines, strict=True):
        if last is None:
            raise ModelError("narrow_windows needs a deadline for every task")
        if first + length > last:
            return None
        starts.append(store.domains.new_variable(first, last - length))
    post_disjunctive(store, fixed_length_activities(starts, model.durations), chosen)
    if not store.propagate():
        return None
    ends = [
        store.domains.upper(start) + length for start, length in zip(starts, model.durations, strict=True)
    ]
    return [store.domains.lower[start] for start in starts], ends
