"""Machines that can be set up only in their working time."""

from collections.abc import Hashable, Iterable, Iterator, Sequence
from typing import Any, Self

import attrs

from dueline.instances.constraint import Dice, Place, Problem, Reach, Retime, TabularConstraint
from dueline.instances.constraints.breaks import Breaks
from dueline.instances.constraints.setups import Setups
from dueline.instances.downtime import Break, BreakIndex, downtime, longest_pause, refuse_long_pattern
from dueline.instances.features import Feature
from dueline.instances.owners import EVERY_TASK, MACHINE
from dueline.instances.timing import Timing, lasting, sequences


@attrs.frozen
class WorkingSetups(TabularConstraint):
    """Between two neighbours the machine works for as long as their setup takes, which may pause.

    The initial setup counts the working time from 0.
    """

    hosts: set[int] = attrs.field(factory=set)

    noun = Feature.WORKING_SETUPS
    section = "setups_outside_breaks"
    sees_jobs = False

    def __bool__(self) -> bool:
        return bool(self.hosts)

    def affected(self, model: Problem) -> dict[int, list[Break]]:
        """For those of the machines that have setups and breaks, the breaks."""
        times, table = model.constraints.table(Setups).times, model.constraints.table(Breaks)
        hosts = (host for host in sorted(self.hosts) if any(times.get(host, {}).values()))
        return {host: breaks for host in hosts if (breaks := table.joined([(MACHINE, host), EVERY_TASK]))}

    def violations(self, model: Problem, timing: Timing) -> Iterator[str]:
        setups, calendars = model.constraints.table(Setups), self.affected(model)
        show = model.time_scale.show_duration
        for machine, tasks in sequences(timing, calendars).items():
            order, index = lasting(timing, tasks), BreakIndex(calendars[machine])
            for before, after in zip((None, *order), order, strict=False):
                setup = setups.between(model, machine, before, after)
                since, until = 0 if before is None else timing.ends[before], timing.starts[after]
                if not 0 < setup <= until - since:
                    continue  # the setups report a gap that is too short as it is
                if (work := until - since - downtime(index.near(since, until), since, until)) < setup:
                    need = f"{model.machines[machine].name} needs {show(setup)} to set up"
                    yield f"{need} for {model.names[after]}, but has {show(work)} outside breaks"

    def reach(self, model: Problem) -> Reach:
        times = model.constraints.table(Setups).times
        pauses = (longest_pause(own)(max(times[host].values())) for host, own in self.affected(model).items())
        return Reach(delay_per_task=max(pauses, default=0))

    def refuse_overflow(self, model: Problem) -> None:
        for machine, breaks in self.affected(model).items():
            refuse_long_pattern(breaks, f"the breaks of {model.machines[machine].name!r}")

    def restricted(self, place: Place) -> Self:
        return type(self)(set(self.hosts))

    def words(self, model: Problem) -> Iterable[str]:
        return ()

    def traits(self, model: Problem, machine: int, users: int) -> Iterable[str]:
        return ["no setup in a break"] if users and machine in self.affected(model) else []

    def entries(self, model: Problem) -> Iterable[Any]:
        return (model.machines[host].name for host in sorted(self.hosts))

    @classmethod
    def load(cls, model: Problem, entry: Any) -> None:
        model.constraints.table(cls).hosts.add(model.machine(entry).index)

    @classmethod
    def draw(cls, dice: Dice) -> None:
        hosts = (host for host in dice.model.constraints.table(Setups).times if dice.chance(0.8))
        dice.model.constraints.table(cls).hosts.update(hosts)

    def features(self, model: Problem) -> Iterable[str]:
        return [self.noun] if self.affected(model) else []

    def count(self, model: Problem) -> int:
        return 4 * model.size

    def machines(self, model: Problem) -> Iterable[int]:
        return self.hosts

    def retimed(self, length: Retime, date: Retime) -> Self | None:
        return None if date(0) else type(self)(set(self.hosts))  # initial setups count from time 0

    def facts(self, model: Problem, hosts: Sequence[Hashable]) -> Iterable[Hashable]:
        return (hosts[machine] for machine in self.affected(model))
