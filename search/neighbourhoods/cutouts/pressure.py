"""A second measure for a cut-out. It pulls tasks forward where the objective does not, to make room."""

from collections import Counter
from random import Random

import attrs

from dueline.instances.entities import NO_JOB, NO_MACHINE, TaskTable
from dueline.instances.objectives.sums import Sum
from dueline.instances.objectives.term import Growth, Term, Unit
from dueline.instances.schedule import Schedule
from dueline.instances.timing import Timing, running
from dueline.instances.values import MAX_SUM_BITS
from dueline.search.encoding.posting import TERMS, Posting
from dueline.search.encoding.sums import post_sum
from dueline.search.neighbourhoods.cutouts.cut import Cutout
from dueline.search.run import Run

_GREATEST_WEIGHT = 100
_JITTER = 0.3  # weights that differ from try to try let the search drift
_STEEPNESS = 4  # the power of a machine's load with which its tasks count


@attrs.frozen
class Pressure(Term):
    """The weighted time from `origin` to the ends of some tasks that are sure to run."""

    weights: tuple[tuple[int, int], ...]  # (task, weight)
    origin: int

    name = "pressure"
    symbol = "pressure"
    unit = Unit.NUMBER
    regular = True

    def value(self, model: TaskTable, timing: Timing) -> int:
        return sum(weight * (timing.ends[task] - self.origin) for task, weight in self.weights)

    def growth(self, model: TaskTable) -> Growth:
        return Growth()  # the window bounds it, and the weights are chosen to fit


@TERMS.enter(Pressure)
def _post(posting: Posting, term: Pressure) -> int:
    ends = ((posting.tasks.end[task], weight) for task, weight in term.weights)
    return post_sum(posting.tasks, [(view, term.origin - offset, weight) for (view, offset), weight in ends])


class Urgency:
    """What it is worth to have each task end sooner.

    Under a sum it is the task's share of a weight. Otherwise it is the work, above all on the busiest
    machines: that is the same in any order of a machine's tasks, and so counts just the idle time.
    """

    def __init__(self, run: Run, schedule: Schedule) -> None:
        self.model = run.model
        self.is_sum = any(isinstance(term, Sum) and term.unit.is_length for term, _ in run.objective.terms)
        self.job_sizes = Counter(run.model.job_of)
        self.loads: Counter[int] = Counter()
        for task in run.paced(running(schedule, range(run.model.size))):
            self.loads[schedule.machines[task]] += schedule.ends[task] - schedule.starts[task]
        del self.loads[NO_MACHINE]
        self.greatest_load = max(self.loads.values(), default=0) or 1

    def pressure(self, cut: Cutout, random: Random) -> Pressure:
        model = cut.model
        sure = [
            (task, at)
            for at, task in enumerate(cut.free)
            if at not in model.optional and task not in cut.committed
        ]
        worths = [(at, self._worth(cut.whole, task) * random.uniform(1 - _JITTER, 1)) for task, at in sure]
        greatest = min(
            _GREATEST_WEIGHT, (1 << MAX_SUM_BITS - 1) // ((cut.closes - cut.opens + 1) * len(cut.free))
        )
        scale = (greatest - 1) / (max((worth for _, worth in worths), default=0) or 1)
        return Pressure(tuple((at, 1 + int(scale * worth)) for at, worth in worths if greatest), cut.opens)

    def _worth(self, whole: Schedule, task: int) -> float:
        model, job = self.model, self.model.job_of[task]
        if self.is_sum:
            return model.weights[task] if job == NO_JOB else model.jobs[job].weight / self.job_sizes[job]
        load = self.loads.get(whole.machines[task], self.greatest_load) / self.greatest_load
        return model.durations[task] * load**_STEEPNESS
