"""One order of the jobs: a literal for each pair of jobs, which orders their tasks on each machine."""

from itertools import permutations

from ortools.sat.python.cp_model import LiteralT

from dueline.instances.constraints.same_order import SameOrder
from dueline.reference.kinds import CONSTRAINTS
from dueline.reference.variables import CpSatModel


@CONSTRAINTS.enter(SameOrder)
def add(cp: CpSatModel, record: SameOrder) -> None:
    in_jobs = {task: job for task, job in enumerate(cp.problem.job_of) if job >= 0}
    add_one_order(cp, dict.fromkeys(record.hosts, in_jobs))


def add_one_order(cp: CpSatModel, owners: dict[int, dict[int, int]]) -> None:
    """`owners` has, by machine and then by task, the number of what must not overtake or be overtaken."""
    leads: dict[tuple[int, int], LiteralT] = {}
    for machine, owner in owners.items():
        for earlier, later in permutations([place for place in cp.hosted[machine] if place.task in owner], 2):
            cp.poll()
            one, other = owner[earlier.task], owner[later.task]
            if one == other:
                continue
            if (one, other) not in leads:
                leads[one, other] = cp.model.new_bool_var("")
                leads[other, one] = ~leads[one, other]
            when = [leads[one, other], *earlier.when, *later.when]
            if cp.problem.machines[machine].batch is None:
                cp.model.add(cp.ends[earlier.task] <= cp.starts[later.task]).only_enforce_if(when)
            else:  # to be in one batch is not to overtake
                for times in (cp.starts, cp.ends):
                    cp.model.add(times[earlier.task] <= times[later.task]).only_enforce_if(when)
