"""What the chosen modes cost."""

from dueline.instances.entities import TaskTable
from dueline.instances.modes import mode_in
from dueline.instances.objectives.term import Growth, Term, Unit
from dueline.instances.timing import Timing, running


class ModeCost(Term):
    name = "mode-cost"
    symbol = "sum c_jm"
    unit = Unit.NUMBER
    regular = True

    def value(self, model: TaskTable, timing: Timing) -> int:
        modes = (mode_in(model, timing, task) for task in running(timing, model.detailed))
        return sum(mode.cost for mode in modes if mode is not None)

    def growth(self, model: TaskTable) -> Growth:
        return Growth(fixed=sum(max(mode.cost for mode in model.modes_of(task)) for task in model.detailed))

    def least(self, model: TaskTable) -> int:
        return sum(
            min(mode.cost for mode in model.modes_of(task)) for task in model.detailed - model.optional
        )
