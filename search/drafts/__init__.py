"""Rough first schedules for what dispatching does not know. They may break constraints that they ignore.

One that passes the checker is a start. Any other still steers the search's first dive.
"""

from operator import attrgetter

import attrs

from dueline.instances.constraint import shared_machines
from dueline.instances.constraints.blocking import Blocking
from dueline.instances.constraints.consumables import Consumables
from dueline.instances.model import Model
from dueline.instances.schedule import Schedule
from dueline.search.drafts.clock import Drafter
from dueline.search.drafts.stagger import staggered
from dueline.search.exact.precedence_graph import predecessors_first, push_starts, successors_of
from dueline.search.run import Run


def propose_draft(run: Run) -> None:
    if not run.closed and _needs_a_clock(run.model):
        run.propose(Drafter(run.model, run.paced).draft())
    if run.best is None and run.model.constraints.of(Blocking):
        run.propose(staggered(_unhindered(run), run.paced))


def first_guide(run: Run, earliest: Schedule) -> Schedule:
    """What to steer towards while there is no schedule. `earliest` has each task at its earliest start."""
    if run.model.constraints.of(Blocking):
        return staggered(earliest, run.paced)
    return Drafter(run.model, run.paced).draft() if _needs_a_clock(run.model) else earliest


def _unhindered(run: Run) -> Schedule:
    """Each task at the earliest start that its release and its predecessors allow."""
    model, starts = run.model, list(run.model.releases)
    successors = successors_of(model, run.paced)
    push_starts(model, starts, successors, run.paced(predecessors_first(successors, run.paced)))
    quickest = {task: min(modes, key=attrgetter("duration")) for task, modes in model.multi_mode.items()}
    machines = [
        quickest[task].machine if task in quickest else host for task, host in enumerate(model.machine_of)
    ]
    names = {task: mode.name for task, mode in quickest.items() if mode.name is not None}
    return attrs.evolve(Schedule.from_starts(model, starts), machines=machines, modes=names)


def _needs_a_clock(model: Model) -> bool:
    table = model.constraints.table(Consumables)
    return bool(shared_machines(model)) or any(table.is_store(model, stock.index) for stock in table.stocks)
