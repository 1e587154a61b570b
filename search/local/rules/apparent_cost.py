"""The apparent tardiness cost with setups (Vepsalainen and Morton, 1987; Lee, Bhaskaran and Pinedo, 1997).

Work counts by how busy its machine is, as in Morton and Pentico's bottleneck dynamics (1993). With the right
constants the same formula is Smith's rule, the earliest due date, or the most work remaining.
"""

from math import exp, log
from typing import Final, final

from librt.vecs import vec
from mypy_extensions import i64

from dueline.engine.vectors import INFINITY, filled
from dueline.search.local.rows import zeros
from dueline.search.local.sequences.layout import Layout
from dueline.search.local.sequences.scoring import Scoring
from dueline.search.local.sequences.tallies import TermTally

# The constants. Those that weigh a time are for each mean duration of it.
SLACK: Final = 0  # the time to spare before the task's latest start
SETUP: Final = 1
IDLE: Final = 2  # the time that the machine would wait for the task
WORK: Final = 3  # the logarithm of the work
WEIGHT: Final = 4  # and of the weight
LATER_WORK: Final = 5  # how much of the successors' work counts as the task's
LEAD: Final = 6  # how many times their duration the successors take, queueing included
SCARCITY: Final = 7  # the power of a machine's load that is the price of its time
BATCH: Final = 8  # the logarithm of the number of tasks in the queue that the same setup serves
AGE: Final = 9  # the time since the task arrived
SLOWNESS: Final = 10  # by how much the mode is longer than the task's shortest
LOYALTY: Final = 11  # by how much sooner another machine must end the task to take it over
THRIFT: Final = 12  # how much more a setup counts in that than other time
FEED: Final = 13  # the work before the job reaches a bottleneck
TAIL: Final = 14  # and after it has left the last

_MANY_TASKS: Final = 10_000
_BOTTLENECK: Final = -0.04  # the logarithm of the least load that counts as one, as a share of the heaviest


def first_constants(is_maximum: bool, size: int) -> list[float]:
    """The largest models get few passes, and their queues are long: age and batches would outweigh all."""
    if is_maximum:
        return [0.05, 2.0, 8.0, 0.02, 1.0, 0.5, 1.0, 1.0, 0.1, 0.005, 2.0, 0.1, 1.0, 0.1, 0.1]
    later_work, batch, age = (0.2, 0.06, 1e-4 / size) if size > _MANY_TASKS else (0.6, 0.2, 0.0005)
    return [0.1, 3.0, 5.0, 0.8, 1.0, later_work, 2.0, 1.0, batch, age, 2.0, 0.3, 3.0, 0.005, 0.001]


@final
class ApparentCost:
    """What does not change as time goes on, by task: the `worth` of doing it now, and its `latest` start."""

    def __init__(self, layout: Layout, scoring: Scoring) -> None:
        size = layout.size
        self.layout = layout
        self.duration = vec[i64](layout.plant.model.durations)
        self.length: float = sum(layout.plant.model.durations) / size + 1e-9
        self.is_maximum = scoring.first.is_maximum
        self.backwards = vec[i64](list(layout.successors.in_topological_order())[::-1])
        self.due, self.weight = filled(size, INFINITY), vec[float]([0.0] * size)
        for at, tally in enumerate(scoring.first.tallies):
            if tally.per_unit_late or tally.if_late:
                self._read_items(tally, float(scoring.first.factors[at]))
        self._read_items(scoring.lateness, max(self.weight) or 1.0)
        self.last_due: i64 = max([due for due in self.due if due < INFINITY], default=0)
        self._spread_weights()
        self.load = self._loads()
        self.worth, self.latest = vec[float]([0.0] * size), vec[float]([0.0] * size)
        self.work = vec[float]([0.0] * size)
        self.feed, self.tail = vec[float]([0.0] * size), vec[float]([0.0] * size)
        self._find_bottlenecks()

    def _find_bottlenecks(self) -> None:
        """For Johnson's rule (1954): first the jobs that get there soon, last those with little left."""
        arcs, meets_one = self.layout.successors, zeros(self.layout.size)
        for task in self.backwards:
            for arc in range(arcs.first[task], arcs.first[task + 1]):
                other = arcs.item[arc]
                length = 0.0 if meets_one[other] else float(self.duration[other]) / self.length
                self.tail[task] = max(self.tail[task], self.tail[other] + length)
                if meets_one[other]:
                    meets_one[task] = 1
                    self.feed[task] = self.feed[other] + float(self.duration[task]) / self.length
            if self.load[task] >= _BOTTLENECK:
                meets_one[task] = 1
                self.feed[task] = 0.0

    def _read_items(self, tally: TermTally, factor: float) -> None:
        for item in range(len(tally.due)):
            for member in range(tally.points.first[item], tally.points.first[item + 1]):
                point = tally.points.item[member]
                task = point >> 1
                self.due[task] = min(
                    self.due[task], tally.due[item] + (i64(0) if point & 1 else self.duration[task])
                )
                self.weight[task] += factor * float(tally.weight[item])

    def _spread_weights(self) -> None:
        """A task weighs what it holds up. Afterwards `weight` is the logarithm of that."""
        arcs, weight = self.layout.successors, self.weight
        for task in self.backwards:
            held_up = 0.0
            for arc in range(arcs.first[task], arcs.first[task + 1]):
                held_up = max(held_up, weight[arcs.item[arc]])
            weight[task] = max(weight[task], held_up) if self.is_maximum else weight[task] + held_up
        for task in range(len(weight)):
            weight[task] = log(weight[task] + 0.01)
        for task in self.layout.plant.pinned:
            weight[task] += 1000.0

    def _loads(self) -> vec[float]:
        """By task, the logarithm of its machines' load as a share of the heaviest."""
        modes, size = self.layout.modes, self.layout.size
        work = vec[float]([1e-9] * (self.layout.plant.machine_count + 1))  # the first is for no machine
        for task in range(size):
            for mode in range(modes.first[task], modes.first[task + 1]):
                work[modes.item[mode] + 1] += float(self.duration[task]) / float(modes.count(task))
        heaviest, load = max(work), vec[float]([0.0] * size)
        for task in range(size):
            for mode in range(modes.first[task], modes.first[task + 1]):
                load[task] += log(work[modes.item[mode] + 1] / heaviest) / float(modes.count(task))
        return load

    def set_constants(self, constants: vec[float]) -> None:
        arcs, lead = self.layout.successors, constants[LEAD]
        for task in self.backwards:
            duration = float(self.duration[task])
            later, latest = 0.0, float(min(self.due[task], self.last_due + int(20 * self.length)))
            for arc in range(arcs.first[task], arcs.first[task + 1]):
                other = arcs.item[arc]
                later = max(later, self.work[other])
                queueing = (lead - 1.0) * float(self.duration[other]) + float(arcs.value[arc])
                latest = min(latest, self.latest[other] - queueing)
            own = duration * exp(constants[SCARCITY] * self.load[task])
            self.work[task] = own + later
            self.latest[task] = latest - duration
            work = own + constants[LATER_WORK] * later + 0.01 * self.length
            self.worth[task] = constants[WEIGHT] * self.weight[task] - constants[WORK] * log(work)
            self.worth[task] += constants[TAIL] * self.tail[task] - constants[FEED] * self.feed[task]
