"""Directly after: no task that takes time fits wholly between the two."""

from dueline.instances.constraints.consecutive import Consecutive
from dueline.reference.kinds import CONSTRAINTS
from dueline.reference.variables import CpSatModel


@CONSTRAINTS.enter(Consecutive)
def add(cp: CpSatModel, record: Consecutive) -> None:
    model, pair = cp.model, (record.first, record.second)
    opens, closes = cp.ends[record.first], cp.starts[record.second]
    for machine in cp.problem.machines:
        if not {place.task for place in cp.hosted[machine.index]}.issuperset(pair):
            continue
        both = [cp.runs_on(cp.problem.names[task], machine) for task in pair]
        model.add(opens <= closes).only_enforce_if(both)
        for place in cp.lasting_on(machine.index):
            if place.task not in pair:
                sooner = model.new_bool_var("")
                model.add(cp.starts[place.task] < opens).only_enforce_if([sooner, *both, *place.when])
                model.add(cp.ends[place.task] > closes).only_enforce_if([~sooner, *both, *place.when])
