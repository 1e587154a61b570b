"""Times at which a machine is down. A task fits between them, unless it pauses over them."""

from collections.abc import Hashable, Iterable, Iterator, Sequence
from itertools import pairwise
from typing import Any, Self

import attrs

from dueline.instances.constraint import Dice, Place, Problem, Reach, Retime, TabularConstraint
from dueline.instances.downtime import Break, BreakIndex, common_period, downtime
from dueline.instances.entities import Machine, Mode
from dueline.instances.errors import ModelError
from dueline.instances.features import Feature
from dueline.instances.json_values import fields, given
from dueline.instances.modes import duration_on, used_machines
from dueline.instances.timing import Timing, running
from dueline.instances.values import integer

_MOST_BREAKS = 200_000


@attrs.frozen
class Breaks(TabularConstraint):
    calendars: dict[int, list[Break]] = attrs.field(factory=dict)  # by machine

    noun = Feature.BREAKS
    section = "breaks"
    sees_jobs = False
    monotone = True

    def __bool__(self) -> bool:
        return bool(self.calendars)

    def enter(self, machine: Machine, start: int, end: int, every: int | None = None) -> None:
        start = integer(start, f"the start of a break on {machine.name!r}")
        end = integer(end, f"the end of the break at {start} on {machine.name!r}", start + 1)
        if every is not None:
            every = integer(every, f"the period of the break at {start} on {machine.name!r}", end - start + 1)
        self.calendars.setdefault(machine.index, []).append(Break(start, end, every))

    def enter_shifts(self, machine: Machine, shifts: Iterable[tuple[int, int]], every: int) -> None:
        """As the breaks between them, from time 0 on."""
        of = f"of a shift on {machine.name!r}"
        every = integer(every, f"the period {of}", 1)
        spans = sorted((integer(a, f"the start {of}", 0), integer(b, f"the end {of}")) for a, b in shifts)
        if not spans:
            raise ModelError(f"machine {machine.name!r} needs at least one shift")
        first = spans[0][0]
        gaps = [(end, start) for (_, end), (start, _) in pairwise([*spans, (first + every, 0)])]
        if any(start >= end for start, end in spans) or any(start > end for start, end in gaps):
            raise ModelError(
                f"the shifts of {machine.name!r} must each end after they start, and not overlap"
            )
        if first > 0:
            self.enter(machine, 0, first)
        for start, end in gaps:
            if start < end:
                self.enter(machine, start, end, every)

    def stretched(self, model: Problem) -> Iterator[tuple[int, Mode]]:
        for task in model.pausing:
            for mode in model.modes_of(task):
                if mode.duration and self.calendars.get(mode.machine):
                    yield task, mode

    def violations(self, model: Problem, timing: Timing) -> Iterator[str]:
        indexes = {machine: BreakIndex(breaks) for machine, breaks in self.calendars.items()}
        for task in running(timing, range(model.size)):
            machine = timing.machines[task]
            if machine in indexes and (duration := duration_on(model, task, machine)):
                met = indexes[machine].near(timing.starts[task], timing.ends[task])
                if (met or task in model.pausing) and (fault := _fault(model, timing, task, duration, met)):
                    yield f"{model.names[task]} {fault}"

    def reach(self, model: Problem) -> Reach:
        breaks = [pause for calendar in self.calendars.values() for pause in calendar]
        last = max((pause.end for pause in breaks), default=None)
        return Reach(date=last, period=common_period(breaks), delay=self._longest_pauses(model))

    def _longest_pauses(self, model: Problem) -> int:
        """A bound on how long repeating breaks can stretch all the pausing tasks."""
        cycles = {}  # by machine: the time it is up in one period, and the time it is down
        for machine, breaks in self.calendars.items():
            period, settled = common_period(breaks), max((pause.end for pause in breaks), default=0)
            down = downtime(breaks, settled, settled + period)
            if 0 < down < period:
                cycles[machine] = (period - down, down)
        total = 0
        for task in model.pausing if cycles else ():
            cycled = (
                (mode.duration, *cycles[mode.machine])
                for mode in model.modes_of(task)
                if mode.machine in cycles
            )
            total += max(((duration // up + 1) * down for duration, up, down in cycled), default=0)
        return total

    def refuse_overflow(self, model: Problem) -> None:
        """A machine's breaks are listed until all have begun, and then for three common periods."""
        for machine, breaks in self.calendars.items():
            until = max(pause.end for pause in breaks) + 3 * common_period(breaks)
            count = sum((until - pause.start) // pause.every if pause.every else 1 for pause in breaks)
            if count > _MOST_BREAKS:
                raise ModelError(
                    f"the breaks of {model.machines[machine].name!r} settle into one pattern only after "
                    f"{count} of them, beyond the limit of {_MOST_BREAKS}; begin repeating breaks near the "
                    "single ones, and choose periods that divide one another"
                )

    def restricted(self, place: Place) -> Self:
        return type(self)({machine: list(breaks) for machine, breaks in self.calendars.items()})

    def words(self, model: Problem) -> Iterable[str]:
        return ()

    def traits(self, model: Problem, machine: int, users: int) -> Iterable[str]:
        return ["breaks"] if users and self.calendars.get(machine) else []

    def entries(self, model: Problem) -> Iterator[Any]:
        for machine, breaks in self.calendars.items():
            for pause in breaks:
                yield given(machine=model.machines[machine].name, **attrs.asdict(pause))

    @classmethod
    def load(cls, model: Problem, entry: Any) -> None:
        record = fields(entry, ("machine", "start", "end"), ("every",))
        model.constraints.table(cls).enter(model.machine(record.pop("machine")), **record)

    @classmethod
    def draw(cls, dice: Dice) -> None:
        """Periods are multiples of one length, so that a calendar repeats soon."""
        random, step, table = dice.random, dice.step, dice.model.constraints.table(cls)
        period = dice.longest + random.randint(1, 3)
        for machine in dice.some(dice.model.machines):
            if not dice.origin and dice.chance(0.2):
                start = random.randint(0, 1)
                shift = (start * step, random.randint(max(start + 1, period - 2), period) * step)
                table.enter_shifts(machine, [shift], period * step)
                continue
            for _ in range(random.randint(1, 2)):
                start = dice.origin + random.randint(-1, dice.span) * step
                length = random.randint(1, 2)
                every = period * step * (1 if dice.tiny else random.randint(1, 3))
                table.enter(machine, start, start + length * step, random.choice((None, every)))

    def features(self, model: Problem) -> Iterable[str]:
        return [self.noun] if any(map(self.calendars.get, used_machines(model))) else []

    def count(self, model: Problem) -> int:
        return 4 * model.size

    def machines(self, model: Problem) -> Iterable[int]:
        return self.calendars

    def retimed(self, length: Retime, date: Retime) -> Self:
        return type(self)(
            {
                machine: [Break(date(b.start), date(b.end), b.every and length(b.every)) for b in breaks]
                for machine, breaks in self.calendars.items()
            }
        )

    def facts(self, model: Problem, hosts: Sequence[Hashable]) -> Iterable[Hashable]:
        facts = [(hosts[machine], pause) for machine, breaks in self.calendars.items() for pause in breaks]
        return [*facts, *model.pausing] if facts else []


def _fault(model: Problem, timing: Timing, task: int, duration: int, met: Sequence[Break]) -> str | None:
    start, end, host = timing.starts[task], timing.ends[task], model.machines[timing.machines[task]].name
    down, show = downtime(met, start, end), model.time_scale.show_duration
    if task not in model.pausing:
        return f"runs during a break of {host}" if down else None
    if downtime(met, start, start + 1) or downtime(met, end - 1, end):
        return f"starts or ends in a break of {host}"
    if end - start - down != duration:
        return f"runs for {show(end - start - down)}, but needs {show(duration)}"
    return None
