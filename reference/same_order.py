"""One order of the jobs: a literal for each pair of jobs, which orders their tasks on each machine."""

from itertools import permutations

from ortools.sat.python.cp_model import LiteralT

from dueline.instances.constraints.same_order import SameOrder
from dueline.reference.kinds import CONSTRAINTS
from dueline.reference.variables import CpSatModel


@CONSTRAINTS.enter(SameOrder)
def add(cp: CpSatModel, record: SameOrder) -> None:
    job_of = cp.problem.job_of
    leads: dict[tuple[int, int], LiteralT] = {}
    for machine in record.hosts:
        in_jobs = [place for place in cp.hosted[machine] if job_of[place.task] >= 0]
        for earlier, later in permutations(in_jobs, 2):
            cp.poll()
            one, other = job_of[earlier.task], job_of[later.task]
            if one == other:
                continue
            if (one, other) not in leads:
                leads[one, other] = cp.model.new_bool_var("")
                leads[other, one] = ~leads[one, other]
            in_order = cp.model.add(cp.ends[earlier.task] <= cp.starts[later.task])
            in_order.only_enforce_if([leads[one, other], *earlier.when, *later.when])
