"""What the search asks of a way to turn sequences into times."""

from librt.random import Random
from librt.vecs import vec
from mypy_extensions import i64

from dueline.engine.vectors import INFINITY, filled
from dueline.instances.schedule import Schedule
from dueline.search.local.containers import Pile
from dueline.search.local.sequences.orders import Sequences
from dueline.search.local.sequences.staffing import Staffing


class Timer:
    """`time` is by point, as in `PlantArrays`, and `kept` is what it was before the move on trial.

    The blank task ends at time 0, from which initial setups count.
    """

    def __init__(self, sequences: Sequences, random: Random) -> None:
        self.sequences = sequences
        self.layout = sequences.layout
        self.size = sequences.size
        self.time, self.kept = filled(2 * self.size + 2, 0), filled(2 * self.size + 2, 0)
        self.staffing = Staffing(sequences, self.time, random)
        self.visited = Pile()  # the tasks that this trial has timed, in that order
        self.excess: i64 = 0  # by how much the times break constraints other than latest dates
        self.kept_excess: i64 = 0
        self.is_incremental = True  # if so, the times follow the lanes
        self.may_wait = False  # whether a task may start later than it can
        self.work: i64 = 0  # here and in the sequences, in units of about two nanoseconds

    def clear(self) -> None:
        self.sequences.clear()
        for point in range(2 * self.size):
            self.time[point] = -INFINITY
        self.excess = 0

    def spent(self) -> i64:
        """The work so far, in nanoseconds or thereabouts."""
        return 2 * (self.work + self.sequences.work) + 700 * self.layout.setups.asked

    def probe(self, task: i64, mode: i64, start: i64) -> i64:
        """About when a task would start if it were appended, and its machine let it start at `start`."""
        raise NotImplementedError

    def append(self, task: i64, mode: i64, time: i64) -> None:
        """Put the task last in the list, and time it. It is expected to start at about `time`."""
        raise NotImplementedError

    def close(self) -> None:
        """Keep what has been appended, which is all the tasks."""
        raise NotImplementedError

    def shove(self, task: i64, shift: i64) -> None:
        """A move, for a timer that lets tasks wait."""
        raise NotImplementedError

    def begin(self) -> None:
        """Start to time the changes that the sequences have had."""

    def sweep(self, count: i64) -> bool:
        """Time at least so many more tasks; return whether that was all."""
        raise NotImplementedError

    def keep(self) -> None:
        raise NotImplementedError

    def undo(self) -> None:
        """Back to the last state that was kept, the sequences too."""
        raise NotImplementedError

    def setup_time(self) -> i64:
        return self.sequences.setup_time

    def modes(self) -> vec[i64]:
        return self.sequences.mode

    def remember(self) -> None:
        """Save the state just kept for `schedule`."""
        raise NotImplementedError

    def schedule(self) -> Schedule:
        raise NotImplementedError
