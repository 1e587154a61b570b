"""Latest starts and earliest ends are bounds that hold if the task runs."""

from dueline.instances.constraints.date_limits import DateLimits
from dueline.search.encoding.posting import CONSTRAINTS, Posting


@CONSTRAINTS.enter(DateLimits)
def post(posting: Posting, limits: DateLimits) -> None:
    tasks = posting.tasks
    for task, time in limits.latest_starts.items():
        tasks.by_time(tasks.start[task], time, tasks.presence[task])
    for task, time in limits.earliest_ends.items():
        tasks.from_time(tasks.end[task], time, tasks.presence[task])
