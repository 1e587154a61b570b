"""The cost of a task's mode rises in steps, so that ruling out the cheap modes raises the bound."""

from dueline.instances.objectives.mode_costs import ModeCost
from dueline.search.encoding.posting import TERMS, Posting
from dueline.search.encoding.sums import post_sum


@TERMS.enter(ModeCost)
def post(posting: Posting, term: ModeCost) -> int:
    tasks, model = posting.tasks, posting.tasks.model
    steps = [
        (reached, 0, rise)
        for task in sorted(model.detailed)
        for _, rise, reached in tasks.levels(task, [mode.cost for mode in model.modes_of(task)])
    ]
    return post_sum(tasks, steps, cap=1)
