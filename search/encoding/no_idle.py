"""Without idling, two tasks that follow each other have just the least gap between them."""

from dueline.instances.constraints.no_idle import NoIdle
from dueline.search.encoding.posting import CONSTRAINTS, Posting, Succession


@CONSTRAINTS.enter(NoIdle)
def post(posting: Posting, no_idle: NoIdle) -> None:
    for machine in no_idle.busy:
        posting.successions.setdefault(machine, Succession()).is_exact = True
