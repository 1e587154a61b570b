"""One order of corresponding tasks is one order of jobs, with their positions for the jobs."""

from dueline.instances.constraints.same_sequence import SameSequence
from dueline.search.encoding.posting import CONSTRAINTS, Posting
from dueline.search.encoding.same_order import Lines, post_one_order


@CONSTRAINTS.enter(SameSequence)
def post(posting: Posting, record: SameSequence) -> None:
    lines: Lines = {}
    for host, position, task in record.visits():
        if host in posting.tasks.on[task]:
            lines.setdefault(host, []).append((position, task))
    post_one_order(posting, lines)
