"""How many tasks run: clauses and a count over their presence."""

from dueline.engine.literals import TRUE, negated
from dueline.instances.constraints.selection import Quota, Selection
from dueline.search.encoding.inequalities import post_at_most
from dueline.search.encoding.posting import CONSTRAINTS, Posting


@CONSTRAINTS.enter(Selection)
def post(posting: Posting, record: Selection) -> None:
    tasks = posting.tasks
    guard = TRUE if record.only_if is None else tasks.presence[record.only_if]
    runs = [tasks.presence[task] for task in record.tasks]
    if record.quota is Quota.ALL_OR_NONE:
        for one, following in zip(runs, runs[1:] + runs[:1], strict=True):
            tasks.any_of(negated(guard), negated(one), following)
        return
    tasks.any_of(negated(guard), *runs)
    if record.quota is Quota.EXACTLY_ONE:
        post_at_most(tasks, [(one, 1) for one in runs], 1, guard)
