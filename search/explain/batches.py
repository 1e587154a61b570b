"""Arguments from a batch machine: a task that is too large for it, or batches that take too long."""

from collections.abc import Iterator

from dueline.engine.vectors import INFINITY
from dueline.instances.constraints.batches import Batches
from dueline.instances.model import Model
from dueline.search.exact.batch_bound import least_batch_time
from dueline.search.explain.phrases import ARGUMENTS, Argument, lasting, needing, too_short
from dueline.search.explain.windows import Windows


@ARGUMENTS.enter(Batches)
def arguments(model: Model, windows: Windows, table: Batches) -> Iterator[Argument]:
    for machine, limit in table.limits.items():
        host = model.machines[machine].name
        tasks = [task for task in windows if model.machine_of[task] == machine and model.durations[task]]
        for task in tasks:
            if (size := table.size_of(task)) > limit:
                yield Argument(
                    [task], f"{model.names[task]} has size {size}, but {host} has room for {limit}"
                )
        if dated := [task for task in tasks if windows[task].closing < INFINITY]:
            begin, end = min(windows[t].opening for t in dated), max(windows[t].closing for t in dated)
            if (time := least_batch_time(model, dated, limit)) > end - begin:
                need = f"{needing(model, dated)} at least {lasting(model, time)} in batches on {host}"
                yield Argument(dated, f"{need} {too_short(model, begin, end)}")
