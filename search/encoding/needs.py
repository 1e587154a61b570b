"""A task's needs are counts of the Booleans for the machines that it holds."""

from collections.abc import Iterator, Sequence
from itertools import combinations

from dueline.engine.literals import negated
from dueline.instances.entities import Need
from dueline.search.encoding.inequalities import post_at_least, post_at_most
from dueline.search.encoding.posting import Posting
from dueline.search.encoding.variables import TaskVariables

_MOST_NEEDS_TO_COMBINE = 6


def post_needs(posting: Posting) -> None:
    tasks = posting.tasks
    for task in sorted(tasks.model.detailed):
        for mode, chosen in tasks.ways(task):
            for needs in _rivals(mode.needs):
                _post_rivals(tasks, tasks.on[task], needs, chosen)


def _rivals(needs: Sequence[Need]) -> list[list[Need]]:
    """The needs in groups, such that no machine is wanted by two groups."""
    groups: list[list[Need]] = []
    for need in needs:
        touched = [group for group in groups if not _candidates(group).isdisjoint(need.machines)]
        groups = [group for group in groups if group not in touched]
        groups.append([*(other for group in touched for other in group), need])
    return groups


def _candidates(needs: Sequence[Need]) -> set[int]:
    return {machine for need in needs for machine in need.machines}


def _post_rivals(tasks: TaskVariables, on: dict[int, int], needs: list[Need], chosen: int) -> None:
    """The machines held can be dealt out exactly if each set of needs has enough of them (Hall, 1935).

    Counting spares the search from trying who meets which need. Too many needs are dealt out after all.
    """
    held = [(on[machine], 1) for machine in sorted(_candidates(needs))]
    post_at_most(tasks, held, sum(need.count for need in needs), chosen)
    if len(needs) > _MOST_NEEDS_TO_COMBINE:
        _deal_out(tasks, on, needs, chosen)
        return
    for some in _subsets(needs):
        if len(_rivals(some)) == 1:
            held = [(on[machine], 1) for machine in sorted(_candidates(some))]
            post_at_least(tasks, held, sum(need.count for need in some), chosen)


def _subsets(needs: list[Need]) -> Iterator[tuple[Need, ...]]:
    for size in range(1, len(needs) + 1):
        yield from combinations(needs, size)


def _deal_out(tasks: TaskVariables, on: dict[int, int], needs: list[Need], chosen: int) -> None:
    roles: dict[int, list[tuple[int, int]]] = {}  # by machine
    for need in needs:
        picks = {machine: tasks.new_decision() for machine in need.machines}
        post_at_least(tasks, [(pick, 1) for pick in picks.values()], need.count, chosen)
        for machine, pick in picks.items():
            tasks.any_of(negated(pick), on[machine])
            roles.setdefault(machine, []).append((pick, 1))
    for own in roles.values():
        post_at_most(tasks, own, 1)
