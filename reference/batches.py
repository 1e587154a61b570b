"""Batch machines: each task that takes time opens a batch, or joins one that an earlier listed task opens."""

from ortools.sat.python.cp_model import IntVar, LinearExpr

from dueline.instances.constraints.batches import Batches
from dueline.reference.kinds import CONSTRAINTS
from dueline.reference.variables import CpSatModel, Placement


@CONSTRAINTS.enter(Batches)
def add(cp: CpSatModel, table: Batches) -> None:
    for machine, room in table.limits.items():
        places, batches = cp.lasting_on(machine), cp.turns_on(machine)
        sizes = [table.sizes.get(place.task, 1) for place in places]
        cp.keep_apart([batch.interval for batch in batches])
        _fill(cp, places, batches, sizes, min(room, sum(sizes)))
        for place in cp.hosted[machine]:
            for batch in batches if not place.duration else ():
                _start_outside(cp, place, batch)


def _fill(
    cp: CpSatModel, places: list[Placement], batches: list[Placement], sizes: list[int], room: int
) -> None:
    model, family = cp.model, cp.problem.families.get
    homes: list[list[IntVar]] = [list(batch.when) for batch in batches]
    for first, batch in enumerate(batches):
        (opened,), load = batch.when, []
        for later in range(first + 1, len(places)):
            cp.poll()
            task = places[later].task
            if task != batch.task and family(task) == family(batch.task):
                joins = model.new_bool_var("")
                model.add_implication(joins, opened)
                model.add(cp.starts[task] == cp.starts[batch.task]).only_enforce_if(joins)
                model.add(cp.ends[task] == cp.ends[batch.task]).only_enforce_if(joins)
                homes[later].append(joins)
                load.append(sizes[later] * joins)
        model.add(LinearExpr.sum(load) + sizes[first] * opened <= room * opened)
    for place, own in zip(places, homes, strict=True):
        model.add(LinearExpr.sum(own) == cp.in_any([place]))


def _start_outside(cp: CpSatModel, place: Placement, batch: Placement) -> None:
    """A task of length 0 may not sit strictly inside a batch."""
    cp.poll()
    start, sooner, both = cp.starts[place.task], cp.model.new_bool_var(""), [*place.when, *batch.when]
    cp.model.add(start <= cp.starts[batch.task]).only_enforce_if([sooner, *both])
    cp.model.add(start >= cp.ends[batch.task]).only_enforce_if([~sooner, *both])
