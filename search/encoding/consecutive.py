"""Directly after: every other task of the machine comes before the first, or after the second."""

from functools import partial

from dueline.engine.literals import FALSE, negated
from dueline.instances.constraints.consecutive import Consecutive
from dueline.instances.entities import NO_MACHINE
from dueline.search.encoding.posting import CONSTRAINTS, Posting


@CONSTRAINTS.enter(Consecutive)
def post(posting: Posting, record: Consecutive) -> None:
    on = posting.tasks.on
    for host in sorted(on[record.first].keys() & on[record.second].keys() - {NO_MACHINE}):
        posting.after_machines.append(partial(_post_on, posting, record.first, record.second, host))


def _post_on(posting: Posting, first: int, second: int, host: int) -> None:
    tasks, durations = posting.tasks, posting.tasks.model.durations
    meet = tasks.both(tasks.on[first][host], tasks.on[second][host])
    tasks.separate(tasks.end[first], tasks.start[second], 0, meet)
    others = [task for task, on in enumerate(tasks.on) if host in on and task not in (first, second)]
    for other in others:
        if (here := tasks.lasting_on(other, host)) == FALSE:
            continue
        if host in tasks.shared:  # it may also be in a batch with either
            between = posting.order_on(host, first, other)[0], posting.order_on(host, other, second)[0]
            tasks.any_of(negated(meet), negated(here), *map(negated, between))
            continue
        ahead, behind = posting.order_on(host, other, first)[0], posting.order_on(host, second, other)[0]
        tasks.any_of(negated(meet), negated(here), ahead, behind)
        if durations[first] and durations[second]:  # then the converse is sure too, and spares decisions
            tasks.any_of(
                negated(meet), negated(here), negated(ahead), posting.order_on(host, other, second)[0]
            )
            tasks.any_of(
                negated(meet), negated(here), negated(behind), posting.order_on(host, first, other)[0]
            )
