"""The variables of each task: start, end, presence, mode and machines."""

from collections.abc import Callable, Sequence
from itertools import pairwise

from dueline.engine.literals import FALSE, TRUE, negated
from dueline.engine.store import DomainStore
from dueline.instances.constraint import shared_machines, stretched_modes
from dueline.instances.entities import Mode
from dueline.instances.model import Model
from dueline.instances.modes import duration_on, mode_in
from dueline.instances.schedule import Schedule
from dueline.propagators.activities import Activities
from dueline.search.encoding.formulas import Formulas, Point

Ways = list[tuple[Mode, int]]
"""A task's modes, each with the Boolean for running in it."""


class TaskVariables(Formulas):
    """`on[task]` maps each machine open to the task (or NO_MACHINE) to the Boolean for holding it.

    Nothing constrains the times of a skipped task, so its start needs no value to stand for absence.
    """

    def __init__(self, model: Model, store: DomainStore, horizon: int) -> None:
        super().__init__(store)
        self.model = model
        self.horizon = horizon
        self.start: list[Point] = []
        self.end: list[Point] = []
        self.presence: list[int] = []
        self.on: list[dict[int, int]] = []
        self.disjunctions: list[Activities] = []  # the sets of tasks that run one at a time, for branchers
        # Further views that the search decides, each with the value that it has in a given schedule.
        self.guided: list[tuple[int, Callable[[Schedule], int]]] = []
        self.named: dict[str, int] = {}  # the views of the user's variables
        self.shared = shared_machines(model)
        self.stretched = stretched_modes(model)
        self._ways: dict[int, Ways] = {}  # of the detailed tasks
        self._lasting: dict[int, int] = {}
        self._subsets: dict[frozenset[int], int] = {}
        for task in range(model.size):
            self._add_task(task)

    def in_modes(self, task: int, chosen: Sequence[int]) -> int:
        """A Boolean that is true exactly when one of these Booleans of the task's modes is."""
        others = [boolean for _, boolean in self.ways(task) if boolean not in chosen]
        if not (chosen and others):
            return self.presence[task] if chosen else FALSE
        if len(chosen) == 1:
            return chosen[0]
        key = frozenset(chosen)
        if key not in self._subsets:
            self._subsets[key] = among = self.domains.new_boolean()
            self.any_of(negated(among), *chosen)
            self.any_of(among, negated(self.presence[task]), *others)
            for boolean in chosen:
                self.any_of(negated(boolean), among)
            for boolean in others:
                self.any_of(negated(boolean), negated(among))
        return self._subsets[key]

    def levels(self, task: int, amounts: Sequence[int]) -> list[tuple[int, int, int]]:
        """An amount in each mode as steps up from 0: (level, rise to it, Boolean for reaching it)."""
        booleans = [boolean for _, boolean in self.ways(task)]
        return [
            (
                level,
                level - below,
                self.in_modes(task, [b for b, n in zip(booleans, amounts, strict=True) if n >= level]),
            )
            for below, level in pairwise(sorted({0, *amounts}))
        ]

    def has_fixed_length(self, task: int) -> bool:
        return self.end[task][0] == self.start[task][0]

    def has_rigid_modes(self, task: int) -> bool:
        """Whether the task's mode settles its length."""
        return all(self._is_rigid(task, mode) for mode in self.model.modes_of(task))

    def ways(self, task: int) -> Ways:
        return self._ways.get(task) or list(
            zip(self.model.modes_of(task), self.on[task].values(), strict=True)
        )

    def is_rigid_on(self, task: int, machine: int) -> bool:
        """Whether the task always lasts just its least duration on this machine."""
        if task in self._ways:
            least, modes = duration_on(self.model, task, machine), self.model.modes_of(task)
            there = (mode for mode in modes if machine in (mode.machine, *mode.candidates))
            return all(mode.duration == least and self._is_rigid(task, mode) for mode in there)
        return not self.stretched or all(
            self._is_rigid(task, m) for m, _ in self.ways(task) if m.machine == machine
        )

    def lasting(self, task: int) -> int:
        """The Boolean for running and taking time. A task of length 0 is exempt from many constraints."""
        if self.model.durations[task]:
            return self.presence[task]
        if task not in self._lasting:
            self._lasting[task] = self._new_lasting(task)
        return self._lasting[task]

    def lasting_on(self, task: int, machine: int) -> int:
        """The Boolean for holding the machine and taking time."""
        if duration_on(self.model, task, machine):
            return self.on[task][machine]
        if self.is_rigid_on(task, machine):
            return FALSE
        return self.both(self.on[task][machine], self.lasting(task))

    def choices_in(self, schedule: Schedule, task: int) -> list[int]:
        """The Booleans that give a task the mode and the extras that it has in this schedule."""
        if task not in self._ways:
            return [self.on[task][schedule.machines[task]]]
        mode = mode_in(self.model, schedule, task)
        extras = (self.on[task].get(extra, TRUE) for extra in schedule.extras.get(task, ()))
        return [*(boolean for way, boolean in self._ways[task] if way == mode), *extras]

    def row(self, task: int, length: int, presence: int) -> tuple[int, int, int, int, int]:
        """The task as `activities_of` takes it."""
        self.store.meter.spend(150)
        return (self.start[task][0], *self.end[task], length, presence)

    def schedule(self) -> Schedule:
        """The schedule at the lower bounds."""
        lower = self.domains.lower
        machines = [max(modes, key=lambda machine: lower[modes[machine]]) for modes in self.on]
        names, extras = {}, {}
        for task, ways in self._ways.items():
            mode, chosen = max(ways, key=lambda way: lower[way[1]])
            machines[task] = mode.machine
            if mode.name is not None:
                names[task] = mode.name
            if mode.needs and lower[chosen] > 0:
                extras[task] = tuple(extra for extra in mode.candidates if lower[self.on[task][extra]] > 0)
        return Schedule(
            self.model,
            [lower[view] for view, _ in self.start],
            [lower[view] + offset for view, offset in self.end],
            machines,
            frozenset(task for task in self.model.optional if lower[self.presence[task]] <= 0),
            names,
            extras,
            {name: lower[view] for name, view in self.named.items()},
        )

    def _is_rigid(self, task: int, mode: Mode) -> bool:
        return not (mode.is_elastic or (self.stretched and (task, mode) in self.stretched))

    def _add_task(self, task: int) -> None:
        model, domains = self.model, self.domains
        self.store.meter.spend(1000)
        modes, release, shortest = model.modes_of(task), model.releases[task], model.durations[task]
        presence = self.new_decision() if task in model.optional else TRUE
        ways = [(mode, presence if len(modes) == 1 else self.new_decision()) for mode in modes]
        start = (domains.new_variable(release, self.horizon - shortest), 0)
        fixed_length = all(mode.duration == shortest and self._is_rigid(task, mode) for mode in modes)
        end = (
            (start[0], shortest)
            if fixed_length
            else (domains.new_variable(release + shortest, self.horizon), 0)
        )
        self.start.append(start)
        self.end.append(end)
        self.presence.append(presence)
        if task in model.detailed:
            self._ways[task] = ways
            self.on.append(self._holdings(task))
        else:
            self.on.append({mode.machine: boolean for mode, boolean in ways})
        if len(modes) > 1:
            self.exactly_one([*(boolean for _, boolean in ways), negated(presence)])
        if not fixed_length:
            self._tie_length_to_mode(task, ways)
        if (deadline := model.deadlines[task]) is not None:
            self.by_time(end, deadline, presence)

    def _holdings(self, task: int) -> dict[int, int]:
        """Where a mode leaves a choice, the Boolean is a decision, and `needs.py` counts those chosen."""
        sure: dict[int, list[int]] = {}
        possible: dict[int, list[int]] = {}
        for mode, boolean in self._ways[task]:
            certain = {mode.machine, *mode.sure_machines}
            for machine in (mode.machine, *mode.candidates):
                possible.setdefault(machine, []).append(boolean)
                sure.setdefault(machine, []).extend([boolean] * (machine in certain))
        on = {machine: self.in_modes(task, booleans) for machine, booleans in sure.items()}
        for machine, booleans in possible.items():
            if booleans != sure[machine]:
                forced, on[machine] = on[machine], self.new_decision()
                self.any_of(negated(forced), on[machine])
                self.any_of(negated(on[machine]), self.in_modes(task, booleans))
        return on

    def _tie_length_to_mode(self, task: int, ways: Ways) -> None:
        """A Boolean for each step up in duration, so that ruling out the quick modes delays the end."""
        start, end = self.start[task], self.end[task]
        lengths = sorted({mode.duration for mode, _ in ways})
        steps = [TRUE, *(self.domains.new_boolean() for _ in lengths[1:]), FALSE]
        for length, step in zip(lengths, steps, strict=False):
            self.separate(start, end, length, step)
            for longer, side in ((True, step), (False, negated(step))):
                fitting = [boolean for mode, boolean in ways if (mode.duration >= length) == longer]
                self.any_of(negated(side), negated(self.presence[task]), *fitting)
                for chosen in fitting:
                    self.any_of(negated(chosen), side)
        if self.has_rigid_modes(task):
            for length, (_, next_step) in zip(lengths, pairwise(steps), strict=True):
                self.separate(end, start, -length, negated(next_step))
            return
        for mode, boolean in ways:
            if mode.greatest_length is not None and (task, mode) not in self.stretched:
                self.separate(end, start, -mode.greatest_length, boolean)

    def _new_lasting(self, task: int) -> int:
        ways, start, end = self.ways(task), self.start[task], self.end[task]
        if all(mode.duration or not mode.is_elastic for mode, _ in ways):
            return self.in_modes(task, [boolean for mode, boolean in ways if mode.duration])
        lasts = self.new_decision()
        self.any_of(negated(lasts), self.presence[task])
        self.separate(start, end, 1, lasts)
        self.separate(end, start, 0, self.both(self.presence[task], negated(lasts)))
        self.guided.append(
            (lasts, lambda plan: task not in plan.skipped and plan.ends[task] > plan.starts[task])
        )
        return lasts
