"""A pin bounds a start from both sides."""

from dueline.engine.literals import TRUE
from dueline.instances.constraints.pins import Pins
from dueline.search.encoding.posting import CONSTRAINTS, Posting


@CONSTRAINTS.enter(Pins)
def post(posting: Posting, pins: Pins) -> None:
    tasks = posting.tasks
    for task, start in pins.starts.items():
        tasks.from_time(tasks.start[task], start, TRUE)
        tasks.by_time(tasks.start[task], start, TRUE)
