"""One Boolean for each pair of jobs, which the order of every pair of their tasks must follow."""

from collections import defaultdict
from functools import partial
from itertools import combinations

from dueline.engine.literals import negated
from dueline.instances.constraints.same_order import SameOrder
from dueline.instances.entities import NO_JOB
from dueline.instances.modes import tasks_by_machine
from dueline.search.encoding.machines import MOST_PAIRS, TooLarge
from dueline.search.encoding.posting import CONSTRAINTS, Posting


@CONSTRAINTS.enter(SameOrder)
def post(posting: Posting, record: SameOrder) -> None:
    model = posting.tasks.model
    hosted = tasks_by_machine(model)
    lines = {host: [t for t, _ in hosted[host] if model.job_of[t] != NO_JOB] for host in record.hosts}
    if sum(len(line) ** 2 // 2 for line in lines.values()) > MOST_PAIRS:
        raise TooLarge
    posting.after_machines.append(partial(_tie_orders, posting, lines))


def _tie_orders(posting: Posting, lines: dict[int, list[int]]) -> None:
    tasks, job_of = posting.tasks, posting.tasks.model.job_of
    lower_job_leads: defaultdict[tuple[int, int], int] = defaultdict(tasks.domains.new_boolean)
    for host, line in lines.items():
        for a, b in combinations(sorted(line, key=job_of.__getitem__), 2):
            if job_of[a] != job_of[b]:
                _tie_pair(posting, a, b, host, lower_job_leads[job_of[a], job_of[b]])


def _tie_pair(posting: Posting, a: int, b: int, host: int, a_leads: int) -> None:
    tasks, durations = posting.tasks, posting.tasks.model.durations
    if durations[a] or durations[b]:
        elsewhere = negated(tasks.on[a][host]), negated(tasks.on[b][host])
        a_first, b_first = posting.orders.on_any_machine(a, b)
        tasks.any_of(*elsewhere, negated(a_first), a_leads)
        tasks.any_of(*elsewhere, negated(b_first), negated(a_leads))
    else:  # at one instant each comes before the other, whatever their Boolean says
        meet, decision = tasks.both(tasks.on[a][host], tasks.on[b][host]), tasks.new_decision()
        tasks.any_of(negated(decision), a_leads)
        tasks.any_of(decision, negated(a_leads))
        tasks.separate(tasks.end[a], tasks.start[b], 0, tasks.both(meet, decision))
        tasks.separate(tasks.end[b], tasks.start[a], 0, tasks.both(meet, negated(decision)))
