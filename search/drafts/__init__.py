"""Rough first schedules for what dispatching does not know. They may break constraints that they ignore.

One that passes the checker is a start. Any other still steers the search's first dive.
"""

from dueline.instances.constraint import shared_machines
from dueline.instances.constraints.blocking import Blocking
from dueline.instances.constraints.consumables import Consumables
from dueline.instances.model import Model
from dueline.instances.schedule import Schedule
from dueline.search.drafts.clock import Drafter
from dueline.search.drafts.stagger import staggered
from dueline.search.run import Run


def propose_draft(run: Run) -> None:
    if not run.closed and _needs_a_clock(run.model):
        run.propose(Drafter(run.model, run.paced).draft())


def first_guide(run: Run, earliest: Schedule) -> Schedule:
    """What to steer towards while there is no schedule. `earliest` has each task at its earliest start."""
    if run.model.constraints.of(Blocking):
        return staggered(earliest, run.paced)
    return Drafter(run.model, run.paced).draft() if _needs_a_clock(run.model) else earliest


def _needs_a_clock(model: Model) -> bool:
    table = model.constraints.table(Consumables)
    return bool(shared_machines(model)) or any(table.is_store(model, stock.index) for stock in table.stocks)
