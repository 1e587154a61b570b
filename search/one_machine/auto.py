"""The fastest combination for one machine: the root step, then feasibility tests with growing budgets."""

from dueline.engine.meter import MILLISECOND
from dueline.instances.model import Model
from dueline.search.one_machine.effort import Effort
from dueline.search.one_machine.feasibility import BUDGET_GROWTH, FIRST_BUDGET, Feasibility
from dueline.search.one_machine.narrowing import narrow, root_step
from dueline.search.one_machine.problem import Bracket
from dueline.search.one_machine.reporting import catch_up, refusal, rules_for, search
from dueline.search.run import Run

# Clause learning needs a Boolean for each pair of tasks, so only small instances are left to it.
_MOST_TASKS_FOR_LEARNING = 200
_STEPS_BEFORE_LEARNING = 1000 * MILLISECOND


def accepts(model: Model) -> bool:
    """Whether `solve` can take the model."""
    return refusal(model) is None


def solve(run: Run, briefly: bool = False) -> None:
    """Close the run, or leave a small and stubborn instance open; a large one too if `briefly`."""

    def close(bracket: Bracket, effort: Effort) -> None:
        root_step(bracket, effort)
        feasibility = Feasibility(rules_for(run.options), effort)
        steps = FIRST_BUDGET
        while bracket.is_open() and not run.closed:
            if (
                briefly or run.model.size <= _MOST_TASKS_FOR_LEARNING
            ) and effort.meter.steps > _STEPS_BEFORE_LEARNING:
                return
            narrow(bracket, feasibility, steps)
            steps *= BUDGET_GROWTH
            run.sync()
            catch_up(bracket, run)

    search(run, close)
