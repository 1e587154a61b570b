"""A span covers each member by two edges. A Boolean picks the member that it meets on each side."""

from collections.abc import Callable
from functools import partial

from dueline.engine.literals import TRUE, negated
from dueline.instances.constraints.span import Span
from dueline.instances.schedule import Schedule
from dueline.search.encoding.posting import CONSTRAINTS, Posting
from dueline.search.encoding.variables import TaskVariables


@CONSTRAINTS.enter(Span)
def post(posting: Posting, span: Span) -> None:
    tasks, whole = posting.tasks, span.task
    runs = tasks.presence[whole]
    for member in span.members:
        here = tasks.presence[member]
        tasks.any_of(negated(here), runs)
        tasks.separate(tasks.start[whole], tasks.start[member], 0, here)
        tasks.separate(tasks.end[member], tasks.end[whole], 0, here)
        tasks.store.meter.spend(600)
    is_bound = _is_bound(tasks, span)
    for at_end in (False, True):
        _meet_one(tasks, whole, _outermost(posting, span, at_end), is_bound, at_end)


def _is_bound(tasks: TaskVariables, span: Span) -> int:
    """A Boolean that is true if the span must meet a member."""
    presences = [tasks.presence[member] for member in span.members]
    if span.task in tasks.model.optional or TRUE in presences:
        return tasks.presence[span.task]
    some: int = tasks.domains.new_boolean()
    for here in presences:
        tasks.any_of(negated(here), some)
    return some


def _outermost(posting: Posting, span: Span, at_end: bool) -> list[int]:
    """The members that no other is sure to precede, or to follow."""
    later = posting.orders.descendants
    if at_end:
        everyone = sum(1 << member for member in span.members)
        return [member for member in span.members if not later[member] & everyone]
    preceded = 0
    for member in span.members:
        preceded |= later[member]
    return [member for member in span.members if not preceded >> member & 1]


def _meet_one(tasks: TaskVariables, whole: int, members: list[int], is_bound: int, at_end: bool) -> None:
    picks = [is_bound if len(members) == 1 else tasks.new_decision() for _ in members]
    for member, pick in zip(members, picks, strict=True):
        tasks.any_of(negated(pick), tasks.presence[member])
        if at_end:
            tasks.separate(tasks.end[whole], tasks.end[member], 0, pick)
        else:
            tasks.separate(tasks.start[member], tasks.start[whole], 0, pick)
    if len(members) != 1:
        tasks.any_of(negated(is_bound), *picks)
        tasks.guided += zip(picks, map(partial(_meets, whole, at_end), members), strict=True)


def _meets(whole: int, at_end: bool, member: int) -> Callable[[Schedule], int]:
    def in_schedule(schedule: Schedule) -> int:
        times = schedule.ends if at_end else schedule.starts
        return member not in schedule.skipped and times[member] == times[whole]

    return in_schedule
