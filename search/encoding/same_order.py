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

Lines = dict[int, list[tuple[int, int]]]
"""By machine, the (job, task) of the tasks that may hold it. Any numbers may stand for the jobs."""


@CONSTRAINTS.enter(SameOrder)
def post(posting: Posting, record: SameOrder) -> None:
    model = posting.tasks.model
    hosted = tasks_by_machine(model)
    owned = {host: ((model.job_of[task], task) for task, _ in hosted[host]) for host in record.hosts}
    post_one_order(posting, {host: [pair for pair in owned[host] if pair[0] != NO_JOB] for host in owned})


def post_one_order(posting: Posting, lines: Lines) -> None:
    if sum(len(line) ** 2 // 2 for line in lines.values()) > MOST_PAIRS:
        raise TooLarge
    posting.after_machines.append(partial(_tie_orders, posting, lines))


def _tie_orders(posting: Posting, lines: Lines) -> None:
    tasks = posting.tasks
    lower_job_leads: defaultdict[tuple[int, int], int] = defaultdict(tasks.domains.new_boolean)
    for host, line in lines.items():
        for (lower, a), (higher, b) in combinations(sorted(line), 2):
            if lower != higher:
                _tie_pair(posting, a, b, host, lower_job_leads[lower, higher])


def _tie_pair(posting: Posting, a: int, b: int, host: int, a_leads: int) -> None:
    tasks, durations = posting.tasks, posting.tasks.model.durations
    if durations[a] or durations[b]:
        elsewhere = negated(tasks.on[a][host]), negated(tasks.on[b][host])
        a_first, b_first = posting.order_on(host, a, b)
        tasks.any_of(*elsewhere, negated(a_first), a_leads)
        tasks.any_of(*elsewhere, negated(b_first), negated(a_leads))
    else:  # at one instant each comes before the other, whatever their Boolean says
        meet, decision = tasks.both(tasks.on[a][host], tasks.on[b][host]), tasks.new_decision()
        tasks.any_of(negated(decision), a_leads)
        tasks.any_of(decision, negated(a_leads))
        is_shared = host in tasks.shared  # then they may also start and end together
        sides = (
            [(tasks.start, tasks.start), (tasks.end, tasks.end)] if is_shared else [(tasks.end, tasks.start)]
        )
        for earlier, later in sides:
            tasks.separate(earlier[a], later[b], 0, tasks.both(meet, decision))
            tasks.separate(earlier[b], later[a], 0, tasks.both(meet, negated(decision)))
