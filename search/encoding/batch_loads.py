"""What follows from how much a batch machine has to do. It says nothing new, and only shortens the search."""

from collections.abc import Sequence
from typing import NamedTuple

from dueline.engine.literals import negated
from dueline.propagators.activities import Activities, activities_of
from dueline.propagators.cumulative.post import post_cumulative
from dueline.propagators.disjunctive.post import post_disjunctive
from dueline.search.encoding.inequalities import post_at_most
from dueline.search.encoding.posting import BusyTime, Posting
from dueline.search.encoding.resources import overload_depth
from dueline.search.encoding.variables import TaskVariables


class Candidate(NamedTuple):
    """A task that may take time on the machine, with the Booleans for doing so and for leading its batch."""

    task: int
    length: int
    size: int
    here: int
    leads: int


def post_batch_loads(posting: Posting, limit: int, candidates: list[Candidate], before: list[int]) -> None:
    """The candidates come longest first. `before` holds their order Booleans."""
    store = posting.tasks.store
    first = len(store.propagators)
    _keep_apart(posting, {at: one.leads for at, one in enumerate(candidates)}, candidates, before)
    bulky = {at: one.here for at, one in enumerate(candidates) if 2 * one.size > limit}
    if len(bulky) < len(candidates):
        _keep_apart(posting, bulky, candidates, before)
    _share_the_room(posting, limit, candidates)
    for rule in store.propagators[first:]:
        rule.redundant = True
    _bound_the_work(posting, limit, candidates)


def _activities(tasks: TaskVariables, members: Sequence[tuple[Candidate, int]]) -> Activities:
    return activities_of([tasks.row(one.task, one.length, presence) for one, presence in members])


def _keep_apart(
    posting: Posting, presence: dict[int, int], candidates: list[Candidate], before: list[int]
) -> None:
    if len(presence) > 2:
        activities = _activities(posting.tasks, [(candidates[at], here) for at, here in presence.items()])
        orders = [before[i * len(candidates) + j] for i in presence for j in presence]
        post_disjunctive(posting.tasks.store, activities, posting.rules, orders)


def _share_the_room(posting: Posting, limit: int, candidates: list[Candidate]) -> None:
    fitting = sorted((one for one in candidates if 0 < one.size <= limit), key=lambda one: -one.size)
    sizes = [one.size for one in fitting]
    if sum(sizes) > limit:
        activities = _activities(posting.tasks, [(one, one.here) for one in fitting])
        depth = overload_depth(posting, limit, sum(one.length for one in fitting))
        post_cumulative(posting.tasks.store, activities, sizes, sizes, limit, depth)


def _bound_the_work(posting: Posting, limit: int, candidates: list[Candidate]) -> None:
    tasks = posting.tasks
    by_family: dict[str | None, list[Candidate]] = {}
    for one in candidates:
        by_family.setdefault(tasks.model.families.get(one.task), []).append(one)
    terms = [term for family in by_family.values() for term in _count_batches(tasks, limit, family)]
    work, is_used = (
        tasks.domains.new_variable(0, sum(one.length for one in candidates)),
        tasks.domains.new_boolean(),
    )
    post_at_most(tasks, [*terms, (work, -1)], 0)
    for one in candidates:
        tasks.any_of(negated(one.here), is_used)
    posting.busy_times.append(BusyTime([one.task for one in candidates], work, is_used))


def _count_batches(tasks: TaskVariables, limit: int, family: list[Candidate]) -> list[tuple[int, int]]:
    """The time that a family's batches take, as (variable, factor) terms.

    For each length a variable counts the batches that last so long. They must hold all the tasks that do, and
    no two bulky ones share. With no leader known this is Uzsoy's bound (1994), in which tasks may be split.
    """
    terms: list[tuple[int, int]] = []
    counted: list[tuple[int, int]] = []
    for number, (one, shorter) in enumerate(
        zip(family, [*(o.length for o in family[1:]), 0], strict=True), 1
    ):
        counted.append((one.leads, 1))
        if one.length > shorter:
            batches, long = tasks.domains.new_variable(0, number), family[:number]
            post_at_most(tasks, [*counted, (batches, -1)], 0)
            post_at_most(tasks, [*((o.here, min(o.size, limit)) for o in long), (batches, -limit)], 0)
            post_at_most(tasks, [*((o.here, 1) for o in long if 2 * o.size > limit), (batches, -1)], 0)
            terms.append((batches, one.length - shorter))
            counted = [(batches, 1)]
    return terms
