"""Times at which work stops. A task fits between those of all that it needs, unless it pauses over them."""

from collections.abc import Hashable, Iterable, Iterator, Sequence
from functools import cache
from itertools import chain, pairwise
from math import gcd
from typing import Any, Self

import attrs

from dueline.instances.constraint import Dice, Place, Problem, Reach, Retime, TabularConstraint
from dueline.instances.downtime import (
    Break,
    BreakIndex,
    between_shifts,
    common_period,
    downtime,
    longest_pause,
    refuse_long_pattern,
    stated_break,
    stretches,
)
from dueline.instances.entities import Mode
from dueline.instances.errors import ModelError
from dueline.instances.features import Feature
from dueline.instances.json_values import fields, given
from dueline.instances.modes import mode_in, used_machines, wrong_length
from dueline.instances.owners import (
    EVERY_TASK,
    MACHINE,
    OWNER_KEYS,
    RESOURCE,
    TASK,
    Owner,
    loaded_owners,
    owner_name,
    quoted_owners,
)
from dueline.instances.phrases import listed
from dueline.instances.timing import Timing, running

ByIndex = dict[int, list[Break]]

_MOST_PAUSES = 200_000


@attrs.frozen
class Breaks(TabularConstraint):
    """A task's calendar is the union of those of its `owners`."""

    calendars: ByIndex = attrs.field(factory=dict)  # by machine
    of_resources: ByIndex = attrs.field(factory=dict)
    of_tasks: ByIndex = attrs.field(factory=dict)
    of_all: list[Break] = attrs.field(factory=list)  # they bind every task

    noun = Feature.BREAKS
    section = "breaks"
    sees_jobs = False
    monotone = True

    def __bool__(self) -> bool:
        return bool(self.calendars or self.extensions())

    def extensions(self) -> list[object]:
        further: list[object] = [self.of_resources, self.of_tasks, self.of_all]
        return further if any(further) else []

    def enter(self, owners: Iterable[Owner], breaks: Sequence[Break]) -> None:
        for kind, index in owners if breaks else ():
            own = self.of_all if (kind, index) == EVERY_TASK else self._by_index(kind).setdefault(index, [])
            own.extend(breaks)

    def of(self, owner: Owner) -> Sequence[Break]:
        return self.of_all if owner == EVERY_TASK else self._by_index(owner[0]).get(owner[1], ())

    def joined(self, owners: Iterable[Owner]) -> list[Break]:
        return list(chain.from_iterable(map(self.of, owners)))

    def owners(self, model: Problem, task: int, mode: Mode, extras: Iterable[int] = ()) -> list[Owner]:
        """Those whose breaks bind a task that runs in this mode, and holds these further machines."""
        found = [(MACHINE, host) for host in (mode.machine, *extras) if self.calendars.get(host)]
        for resource in self.of_resources:
            if task in model.demands[resource] or dict(mode.demands).get(resource):
                found.append((RESOURCE, resource))
        if task in self.of_tasks:
            found.append((TASK, task))
        return [*found, EVERY_TASK] if self.of_all else found

    def owners_in(self, model: Problem, timing: Timing, task: int) -> list[Owner]:
        """The same for a task of a schedule."""
        mode = mode_in(model, timing, task)
        return [] if mode is None else self.owners(model, task, mode, timing.extras.get(task, ()))

    def possible_owners(self, model: Problem, task: int, mode: Mode) -> list[Owner]:
        return self.owners(model, task, mode, mode.candidates if mode.needs else ())

    def pauses_in(self, model: Problem, timing: Timing, task: int) -> list[tuple[int, int]]:
        """The breaks of its calendar that a task of a schedule meets, as disjoint spans within its own."""
        start, end = timing.starts[task], timing.ends[task]
        breaks = self.joined(self.owners_in(model, timing, task)) if start < end else []
        if sum((end - start) // pause.every for pause in breaks if pause.every) > _MOST_PAUSES:
            raise ModelError(f"task {model.names[task]!r} pauses more often than the limit of {_MOST_PAUSES}")
        cuts = stretches([breaks], start, end) if breaks else []
        return [(left, right) for (left, down), (right, _) in pairwise(cuts) if down]

    def stretched(self, model: Problem) -> Iterator[tuple[int, Mode]]:
        for task in model.pausing:
            for mode in model.modes_of(task):
                if self._stretches(model, task, mode):
                    yield task, mode

    def _stretches(self, model: Problem, task: int, mode: Mode) -> bool:
        """For a task that pauses. Its own machine is asked first, since that is quick and mostly enough."""
        if mode.idles or not mode.works:
            return False
        return bool(self.calendars.get(mode.machine) or self.possible_owners(model, task, mode))

    def violations(self, model: Problem, timing: Timing) -> Iterator[str]:
        index_of = cache(lambda owner: BreakIndex(self.of(owner)))
        for task in running(timing, range(model.size)):
            mode = mode_in(model, timing, task)
            if mode is None or not mode.works:
                continue
            start, end = timing.starts[task], timing.ends[task]
            owners = self.owners(model, task, mode, timing.extras.get(task, ()))
            met = {owner: near for owner in owners if (near := index_of(owner).near(start, end))}
            is_stretched = task in model.pausing and self._stretches(model, task, mode)
            if (met or is_stretched) and (fault := _fault(model, task, mode, start, end, met)):
                yield f"{model.names[task]} {fault}"

    def reach(self, model: Problem) -> Reach:
        breaks = self.joined(self._all_owners())
        last = max((pause.end for pause in breaks), default=None)
        return Reach(date=last, period=common_period(breaks), delay=self._longest_pauses(model))

    def _longest_pauses(self, model: Problem) -> int:
        """A bound on how long repeating breaks can stretch all the pausing tasks."""
        repeating = cache(lambda owner: frozenset(pause for pause in self.of(owner) if pause.every))
        bound = cache(lambda sure, options: longest_pause([*chain(*sure)], [*map(list, options)]))

        def pauses(task: int, mode: Mode) -> int:
            held, offered = (mode.sure_machines, mode.candidates) if mode.needs else ((), ())
            sure = frozenset(map(repeating, self.owners(model, task, mode, held)))
            options = frozenset(repeating((MACHINE, host)) for host in offered)
            return int(bound(sure, options - sure)(mode.duration))

        if self.of_resources or self.of_tasks:
            return sum(max(pauses(task, mode) for mode in model.modes_of(task)) for task in model.pausing)
        of_modes = cache(lambda modes: max(pauses(0, mode) for mode in modes))  # alike for every task
        return sum(of_modes(model.modes_of(task)) for task in model.pausing)

    def refuse_overflow(self, model: Problem) -> None:
        unions = [[owner] for owner in self._all_owners()]
        for task in range(model.size) if self.extensions() else sorted(model.detailed):
            unions += (self.possible_owners(model, task, mode) for mode in model.modes_of(task))
        own = cache(lambda owner: frozenset(self.of(owner)))
        for calendars, owners in {frozenset(map(own, owners)): owners for owners in unions}.items():
            refuse_long_pattern(set(chain(*calendars)), f"the breaks of {quoted_owners(model, owners)}")

    def restricted(self, place: Place) -> Self:
        return type(self)(
            {machine: list(breaks) for machine, breaks in self.calendars.items()},
            {resource: list(breaks) for resource, breaks in self.of_resources.items()},
            {place[task]: list(breaks) for task, breaks in self.of_tasks.items() if task in place},
            list(self.of_all),
        )

    def words(self, model: Problem) -> Iterable[str]:
        """Those of machines are among their `traits`."""
        modes = ((task, mode) for task in range(model.size) for mode in model.modes_of(task))
        owners = (owner for task, mode in modes for owner in self.owners(model, task, mode))
        names = [owner_name(model, owner) for owner in dict.fromkeys(owners) if owner[0] != MACHINE]
        return [f"the breaks of {listed(names)}"] if names else []

    def traits(self, model: Problem, machine: int, users: int) -> Iterable[str]:
        return ["breaks"] if users and self.calendars.get(machine) else []

    def entries(self, model: Problem) -> Iterator[Any]:
        for kind in (MACHINE, RESOURCE):
            for index, breaks in self._by_index(kind).items():
                yield from _entries({kind: owner_name(model, (kind, index))}, breaks)
        sharing: dict[tuple[Break, ...], list[str]] = {}
        for task, breaks in sorted(self.of_tasks.items()):
            sharing.setdefault(tuple(breaks), []).append(model.names[task])
        for shared, names in sharing.items():
            yield from _entries({"tasks": names}, shared)
        yield from _entries({"all_tasks": True}, self.of_all)

    @classmethod
    def load(cls, model: Problem, entry: Any) -> None:
        record = fields(entry, ("start", "end"), (*OWNER_KEYS, "every"))
        owners = loaded_owners(model, record)
        where = f"on {quoted_owners(model, owners)}"
        pause = stated_break(record["start"], record["end"], record.get("every"), where)
        model.constraints.table(cls).enter(owners, [pause])

    @classmethod
    def draw(cls, dice: Dice) -> None:
        """Periods are multiples of one length, so that a calendar repeats soon."""
        period = dice.longest + dice.random.randint(1, 3)
        for machine in dice.some(dice.model.machines):
            dice.model.constraints.table(cls).enter([(MACHINE, machine.index)], drawn_breaks(dice, period))

    def drawn_period(self, dice: Dice) -> int:
        """A period in steps for a further random calendar, which soon repeats together with these."""
        periods = [pause.every // dice.step for pause in self.joined(self._all_owners()) if pause.every]
        return max(3, gcd(*periods)) if periods else dice.longest + dice.random.randint(1, 3)

    def features(self, model: Problem) -> Iterator[str]:
        if any(map(self.calendars.get, used_machines(model))):
            yield self.noun
        if self.extensions():
            yield Feature.CALENDARS

    def count(self, model: Problem) -> int:
        return 10 * model.size + 20 * len(model.pausing)

    def machines(self, model: Problem) -> Iterable[int]:
        return self.calendars

    def retimed(self, length: Retime, date: Retime) -> Self:
        table = type(self)()
        for owner in self._all_owners():
            table.enter([owner], [pause.retimed(length, date) for pause in self.of(owner)])
        return table

    def facts(self, model: Problem, hosts: Sequence[Hashable]) -> Iterable[Hashable]:
        facts = [
            (hosts[index] if kind == MACHINE else (kind, index), pause)
            for kind, index in self._all_owners()
            for pause in self.of((kind, index))
        ]
        return [*facts, *model.pausing] if facts else []

    def _by_index(self, kind: str) -> ByIndex:
        return self.calendars if kind == MACHINE else self.of_resources if kind == RESOURCE else self.of_tasks

    def _all_owners(self) -> list[Owner]:
        owners = [(kind, index) for kind in (MACHINE, RESOURCE, TASK) for index in self._by_index(kind)]
        return [*owners, EVERY_TASK] if self.of_all else owners


def drawn_breaks(dice: Dice, period: int) -> list[Break]:
    """One random calendar, which repeats within three periods of so many steps."""
    random, step = dice.random, dice.step
    if not dice.origin and dice.chance(0.2):
        start = random.randint(0, 1)
        shift = (start * step, random.randint(max(start + 1, period - 2), period) * step)
        return between_shifts([shift], period * step, "a random calendar")
    breaks = []
    for _ in range(random.randint(1, 2)):
        start = dice.origin + random.randint(-1, dice.span) * step
        length = random.randint(1, 2)
        every = period * step * (1 if dice.tiny else random.randint(1, 3))
        breaks.append(Break(start, start + length * step, random.choice((None, every))))
    return breaks


def _entries(whose: dict[str, Any], breaks: Iterable[Break]) -> Iterator[Any]:
    return (given(**whose, **attrs.asdict(pause)) for pause in breaks)


def _fault(
    model: Problem, task: int, mode: Mode, start: int, end: int, met: dict[Owner, list[Break]]
) -> str | None:
    def down(left: int, right: int) -> str:
        owners = [owner_name(model, owner) for owner, breaks in met.items() if downtime(breaks, left, right)]
        return listed(owners) if owners else ""

    if task not in model.pausing:
        whose = down(start, min(end, start + mode.duration) if mode.idles else end)
        return f"runs during a break of {whose}" if whose else None
    if start < end and (whose := down(start, start + 1) or ("" if mode.idles else down(end - 1, end))):
        return f"starts {'' if mode.idles else 'or ends '}in a break of {whose}"
    return wrong_length(
        model.time_scale.show_duration, mode, end - start - downtime([*chain(*met.values())], start, end)
    )
