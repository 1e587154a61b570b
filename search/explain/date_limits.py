"""The arguments from a latest start or an earliest end: it lies outside its task's window."""

from collections.abc import Iterator

from dueline.instances.constraints.date_limits import DateLimits
from dueline.instances.model import Model
from dueline.search.explain.phrases import ARGUMENTS, Argument
from dueline.search.explain.windows import Windows


@ARGUMENTS.enter(DateLimits)
def arguments(model: Model, windows: Windows, limits: DateLimits) -> Iterator[Argument]:
    names, show = model.names, model.time_scale.show_time
    for task, latest in sorted(limits.latest_starts.items()):
        if task in windows and latest < (opening := windows[task].opening):
            sentence = f"{names[task]} cannot start before {show(opening)}, but must start by {show(latest)}"
            yield Argument([task], sentence)
    for task, earliest in sorted(limits.earliest_ends.items()):
        if task in windows and earliest > (closing := windows[task].closing):
            sentence = f"{names[task]} may not end before {show(earliest)}, but must end by {show(closing)}"
            yield Argument([task], sentence)
