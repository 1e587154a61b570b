"""The ban on idling: as a block of work where that says it all, and otherwise as a circuit."""

from ortools.sat.python.cp_model import LinearExpr

from dueline.instances.constraints.no_idle import NoIdle
from dueline.reference.kinds import CONSTRAINTS
from dueline.reference.setups import add_circuit, has_setups
from dueline.reference.variables import CpSatModel, Placement, may_vary


@CONSTRAINTS.enter(NoIdle)
def add(cp: CpSatModel, no_idle: NoIdle) -> None:
    for machine in no_idle.busy:
        places = cp.turns_on(machine)
        if not places or has_setups(cp.problem, machine):
            continue  # the circuit of the setups sees to it
        if any(may_vary(place.mode) or cp.pauses(place.task, place.mode) for place in places):
            add_circuit(cp, places, no_idle=True)
        else:
            _add_block(cp, places)


def _add_block(cp: CpSatModel, places: list[Placement]) -> None:
    """No idling, without a circuit: the tasks lie within a block just as long as they are together."""
    opens, closes = (cp.model.new_int_var(cp.origin, cp.horizon, "") for _ in range(2))
    load = LinearExpr.sum(
        [place.duration * place.when[0] if place.when else place.duration for place in places]
    )
    cp.model.add(closes == opens + load)
    for place in places:
        cp.poll()
        cp.model.add(cp.starts[place.task] >= opens).only_enforce_if(place.when)
        cp.model.add(cp.ends[place.task] <= closes).only_enforce_if(place.when)
