"""One order of the jobs, or of the positions of a sequence, on several machines."""

from typing import Final, final

from mypy_extensions import i64

from dueline.engine.vectors import INFINITY, filled
from dueline.search.local.lists.details import all_modes, parties
from dueline.search.local.lists.plant import PlantArrays
from dueline.search.local.rows import Entries, SparseRows, zeros

_NO_VISIT: Final = -1


@final
class JobOrders:
    """Parties take their place in line as their first task is placed. Each track is a stack of visits.

    A task visits every track whose machine its mode may hold, which asks a little more than the model does.
    """

    def __init__(self, plant: PlantArrays) -> None:
        all_parties = parties(plant.model)
        of_task: dict[int, list[tuple[int, int, int]]] = {}
        for party, stops in enumerate(all_parties):
            for task, host, track in stops:
                of_task.setdefault(task, []).append((host, track, party))
        entries, tracks = Entries(), 0
        for number, (task, mode) in enumerate(all_modes(plant.model)):
            for host, track, party in of_task.get(task, []):
                if host == mode.machine or (mode.needs and host in mode.candidates):
                    entries.add(number, track, party)
                    tracks = max(tracks, track + 1)
        self.visits = SparseRows(len(plant.modes.item), entries)  # by mode: (track, party)
        self.top = filled(tracks, _NO_VISIT)
        self.rank, self.placed = zeros(len(all_parties)), zeros(len(all_parties))
        self.ranks_given: i64 = 0
        # By visit. The last three are for it and all below it: their greatest rank, their last end, and the
        # last end of those of a lower rank than that.
        count = len(self.visits.item)
        self.below, self.start, self.end = zeros(count), zeros(count), zeros(count)
        self.last_rank, self.last_end, self.end_ahead = zeros(count), zeros(count), zeros(count)
        self.steps: i64 = 0

    def clear(self) -> None:
        for track in range(len(self.top)):
            self.top[track] = _NO_VISIT
        for party in range(len(self.placed)):
            self.placed[party] = 0

    def ready(self, mode: i64) -> i64:
        """When all who are ahead in line have left the mode's machines."""
        time: i64 = -INFINITY
        for visit in range(self.visits.first[mode], self.visits.first[mode + 1]):
            party = self.visits.value[visit]
            rank = self.rank[party] if self.placed[party] else INFINITY
            time = max(time, self._end_ahead_of(rank, self.top[self.visits.item[visit]]))
        return time

    def _end_ahead_of(self, rank: i64, visit: i64) -> i64:
        end: i64 = -INFINITY
        while visit != _NO_VISIT and self.last_rank[visit] > rank:
            if self.rank[self.visits.value[visit]] < rank:
                end = max(end, self.end[visit])
            visit = self.below[visit]
            self.steps += 1
        if visit == _NO_VISIT:
            return end
        return max(end, self.end_ahead[visit] if self.last_rank[visit] == rank else self.last_end[visit])

    def insert(self, mode: i64, start: i64, end: i64) -> i64:
        """For a start that `ready` allows. Returns by how much it is too late for those behind in line."""
        late: i64 = 0
        for visit in range(self.visits.first[mode], self.visits.first[mode + 1]):
            track, party = self.visits.item[visit], self.visits.value[visit]
            if not self.placed[party]:
                self.ranks_given += 1
                self.rank[party] = self.ranks_given
            self.placed[party] += 1
            late = max(late, end - self._start_behind(self.rank[party], self.top[track]))
            self.start[visit], self.end[visit] = start, end
            self._push(track, visit, self.rank[party])
        return late

    def _start_behind(self, rank: i64, visit: i64) -> i64:
        start: i64 = INFINITY
        while visit != _NO_VISIT and self.last_rank[visit] > rank:
            if self.rank[self.visits.value[visit]] > rank:
                start = min(start, self.start[visit])
            visit = self.below[visit]
        return start

    def _push(self, track: i64, visit: i64, rank: i64) -> None:
        below, end = self.top[track], self.end[visit]
        self.below[visit], self.top[track] = below, visit
        last_rank = rank if below == _NO_VISIT else max(rank, self.last_rank[below])
        self.last_rank[visit] = last_rank
        self.last_end[visit] = end if below == _NO_VISIT else max(end, self.last_end[below])
        ahead = self._end_ahead_of(last_rank, below)
        self.end_ahead[visit] = ahead if rank == last_rank else max(ahead, end)

    def remove(self, mode: i64) -> None:
        """Undo the last `insert` that still stands."""
        for visit in range(self.visits.first[mode + 1] - 1, self.visits.first[mode] - 1, -1):
            self.top[self.visits.item[visit]] = self.below[visit]
            self.placed[self.visits.value[visit]] -= 1
