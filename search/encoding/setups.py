"""A setup is the least gap between two tasks that follow each other."""

from functools import partial

from dueline.instances.constraints.setups import Setups
from dueline.search.encoding.posting import CONSTRAINTS, Posting, Succession


@CONSTRAINTS.enter(Setups)
def post(posting: Posting, setups: Setups) -> None:
    for machine, times in setups.times.items():
        if any(times.values()):
            succession = posting.successions.setdefault(machine, Succession())
            succession.least_gap = partial(setups.between, posting.tasks.model, machine)
