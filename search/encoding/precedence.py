"""A precedence is an edge, and a maximum lag one more in the other direction."""

from dueline.instances.constraints.precedence import Precedence
from dueline.search.encoding.posting import CONSTRAINTS, Posting


@CONSTRAINTS.enter(Precedence)
def post(posting: Posting, arc: Precedence) -> None:
    tasks = posting.tasks
    first = (tasks.end if arc.link.from_end else tasks.start)[arc.before]
    second = (tasks.end if arc.link.to_end else tasks.start)[arc.after]
    guard = tasks.both(tasks.presence[arc.before], tasks.presence[arc.after])
    tasks.separate(first, second, arc.lag, guard)
    if arc.max_lag is not None:
        tasks.separate(second, first, -arc.max_lag, guard)
    tasks.store.meter.spend(300)
