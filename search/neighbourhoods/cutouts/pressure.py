"""A second measure for a cut-out. It pulls tasks forward where the objective does not, to make room."""

from collections import Counter
from random import Random

import attrs

from dueline.instances.amounts import amounts_in, demand_for
from dueline.instances.entities import NO_JOB, Resource, TaskTable
from dueline.instances.modes import mode_in
from dueline.instances.objectives.sums import Sum
from dueline.instances.objectives.term import Growth, Term, Unit
from dueline.instances.schedule import Schedule
from dueline.instances.timing import Timing, held_by, running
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

    Under a sum it is the task's share of a weight. Otherwise it is its work, above all on the busiest
    machines and resources: that is the same in any order of their tasks, and so counts just idle time.
    """

    def __init__(self, run: Run, schedule: Schedule) -> None:
        self.model = model = run.model
        self.is_sum = any(isinstance(term, Sum) and term.unit.is_length for term, _ in run.objective.terms)
        self.job_sizes = Counter(model.job_of)
        busy = [0.0] * (len(model.machines) + 1)  # the last is for NO_MACHINE
        for task in run.paced(running(schedule, range(model.size))):
            for machine in held_by(schedule, task):
                busy[machine] += schedule.ends[task] - schedule.starts[task]
        used = [_busy_time(run, schedule, resource) for resource in model.resources]
        greatest = max(busy + used) or 1
        self.of_machines = [(time / greatest) ** _STEEPNESS for time in busy]
        self.of_resources = [(time / greatest) ** _STEEPNESS for time in used]

    def pressure(self, cut: Cutout, random: Random) -> Pressure:
        worths = {
            at: self._worth(cut.whole, task) * random.uniform(1 - _JITTER, 1)
            for at, task in enumerate(cut.free)
            if at not in cut.model.optional and task not in cut.committed
        }
        room = (1 << MAX_SUM_BITS - 1) // ((cut.closes - cut.opens + 1) * len(cut.free))
        scale = (min(_GREATEST_WEIGHT, room) - 1) / (max(worths.values(), default=0) or 1)
        return Pressure(
            tuple((at, 1 + int(scale * worth)) for at, worth in worths.items() if room), cut.opens
        )

    def _worth(self, whole: Schedule, task: int) -> float:
        model, job = self.model, self.model.job_of[task]
        if self.is_sum:
            return model.weights[task] if job == NO_JOB else model.jobs[job].weight / self.job_sizes[job]
        rate = sum(self.of_machines[machine] for machine in held_by(whole, task))
        mode = mode_in(model, whole, task)
        for resource, own in zip(model.resources, model.demands, strict=True):
            demand = own.get(task, 0) + (demand_for(resource.index)(mode) if mode else 0)
            rate += self.of_resources[resource.index] * demand / (resource.capacity or 1)
        return model.durations[task] * rate


def _busy_time(run: Run, schedule: Schedule, resource: Resource) -> float:
    """How long the resource's work would take at its full capacity."""
    run.limits.check()
    demands = amounts_in(run.model, schedule, run.model.demands[resource.index], demand_for(resource.index))
    work = sum(
        (schedule.ends[task] - schedule.starts[task]) * demands[task] for task in running(schedule, demands)
    )
    return work / (resource.capacity or 1)
