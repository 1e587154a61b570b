"""The argument from a pin: it lies before its task's release."""

from collections.abc import Iterator

from dueline.instances.constraints.pins import Pins
from dueline.instances.model import Model
from dueline.search.explain.phrases import ARGUMENTS, Argument
from dueline.search.explain.windows import Windows


@ARGUMENTS.enter(Pins)
def arguments(model: Model, windows: Windows, pins: Pins) -> Iterator[Argument]:
    show = model.time_scale.show_time
    for task, start in sorted(pins.starts.items()):
        if start < model.releases[task]:
            pinned = f"{model.names[task]} is pinned to {show(start)}"
            yield Argument([task], f"{pinned}, before its release at {show(model.releases[task])}")
