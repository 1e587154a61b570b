"""Stages are edges, by way of a time between each two. Mostly the presolve has made precedences of them."""

from itertools import pairwise

from dueline.engine.literals import TRUE
from dueline.instances.constraints.stages import Stages
from dueline.search.encoding.posting import CONSTRAINTS, Posting


@CONSTRAINTS.enter(Stages)
def post(posting: Posting, record: Stages) -> None:
    tasks, borders = posting.tasks, []
    origin = min(tasks.model.releases)
    for earlier, later in pairwise(record.stages):
        borders.append((tasks.domains.new_variable(origin, tasks.horizon), 0))
        for task in earlier:
            tasks.separate(tasks.end[task], borders[-1], 0, tasks.presence[task])
        for task in later:
            tasks.separate(borders[-1], tasks.start[task], 0, tasks.presence[task])
    for border, next_border in pairwise(borders):
        tasks.separate(border, next_border, 0, TRUE)
