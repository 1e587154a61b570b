"""Shared resources whose capacity changes, or which tasks release while they pause."""

from collections import defaultdict
from collections.abc import Collection
from typing import NamedTuple

from dueline.engine.literals import mirror
from dueline.instances.amounts import demand_for
from dueline.instances.constraints.resources import Resources
from dueline.instances.downtime import is_listable
from dueline.instances.entities import Resource
from dueline.propagators.activities import activities_of
from dueline.propagators.breaks import AvoidBreaks
from dueline.propagators.calendar_choice import CalendarChoice, Union
from dueline.propagators.cumulative.roster import Roster
from dueline.propagators.cumulative.rostered import RosteredTimetable
from dueline.search.encoding.breaks import TaskCalendars
from dueline.search.encoding.variables import TaskVariables

_KEPT = CalendarChoice(frozenset())


class Holding(NamedTuple):
    """If `presence` is true, the task lasts at least `length`, and holds `demand` outside its `pauses`."""

    task: int
    demand: int
    length: int
    presence: int
    pauses: CalendarChoice
    avoided: Union  # the calendars whose breaks its first `length` surely stays out of


def post_roster(
    tasks: TaskVariables, table: Resources, resource: Resource, users: Collection[int]
) -> list[set[int]]:
    """Returns groups of the users that must also fit the greatest capacity as if they never let go.

    Those that keep the resource are one. Those with one calendar are another: all that are paused in a break
    were working just before it. The rules for a plain resource are stronger on these than time-tabling.
    """
    calendars, letting_go = TaskCalendars(tasks), table.letting_go(tasks.model, resource.index)
    holdings: list[Holding] = []
    groups: defaultdict[CalendarChoice, set[int]] = defaultdict(set)
    for task in sorted(users):
        own = _holdings(
            calendars, task, table.demands[resource.index].get(task, 0), resource, task in letting_go
        )
        holdings += own
        pauses = {holding.pauses for holding in own}
        may_start_in_break = any(mode.idles and not mode.duration for mode in tasks.model.modes_of(task))
        if len(pauses) == 1 and not own[0].pauses.options and (pauses == {_KEPT} or not may_start_in_break):
            groups[own[0].pauses].add(task)
    says_it_all = any(group.issuperset(holding.task for holding in holdings) for group in groups.values())
    if holdings and (resource.index in table.changes or not says_it_all):
        _post_timetable(calendars, table, resource, sorted(holdings, key=lambda holding: -holding.demand))
    return list(groups.values())


def _holdings(
    calendars: TaskCalendars, task: int, own: int, resource: Resource, lets_go: bool
) -> list[Holding]:
    """One for each set of modes that hold the resource alike."""
    tasks = calendars.tasks
    tasks.store.meter.spend(1000)
    alike = defaultdict(list)
    for mode, boolean in tasks.ways(task):
        if (demand := own + demand_for(resource.index)(mode)) and (mode.duration or mode.is_elastic):
            alike[demand, calendars.choice(task, mode) if lets_go else _KEPT].append((mode, boolean))
    holdings = []
    for (demand, pauses), ways in alike.items():
        length, chosen = min(mode.duration for mode, _ in ways), tasks.in_modes(task, [b for _, b in ways])
        presence = chosen if length else tasks.both(chosen, tasks.lasting(task))
        avoided: Union = frozenset()
        if length and task not in tasks.model.pausing:
            avoided = frozenset.intersection(*(calendars.sure(task, mode) for mode, _ in ways))
        holdings.append(Holding(task, demand, max(1, length), presence, pauses, avoided))
    return holdings


def _post_timetable(
    calendars: TaskCalendars, table: Resources, resource: Resource, holdings: list[Holding]
) -> None:
    tasks, choices = calendars.tasks, [holding.pauses for holding in holdings]
    numbers = {n for sure, options in choices for n in (*sure, *(number for _, number in options))}
    breaks = {number: calendars.unions.distinct[number] for number in sorted(numbers)}
    roster = Roster(resource.capacity, table.changes.get(resource.index, ()), breaks)
    tasks.store.meter.spend(500 * len(roster.starts))
    _avoid_shortages(calendars, roster, holdings)
    activities = activities_of([tasks.row(one.task, one.length, one.presence) for one in holdings])
    demands = [holding.demand for holding in holdings]
    for side, backwards in ((activities, False), (activities.mirrored(), True)):
        rule = RosteredTimetable(tasks.store, side, demands, choices, roster, backwards)
        tasks.store.add_propagator(rule, rule.views())


def _avoid_shortages(calendars: TaskCalendars, roster: Roster, holdings: list[Holding]) -> None:
    """Times with too little for a task alone are breaks to it. One that never fits then fails at once."""
    tasks, unions, origin = calendars.tasks, calendars.unions, min(calendars.tasks.model.releases)
    shortages = {demand: roster.short_of(demand, origin) for demand in {one.demand for one in holdings}}
    numbers = {demand: unions.number(breaks) for demand, breaks in shortages.items() if breaks}
    joined: dict[Union, Union] = {}
    for task, demand, length, presence, pauses, avoided in holdings:
        if demand in numbers and (pauses == _KEPT or tasks.model.durations[task]):
            if (union := avoided | {numbers[demand]}) not in joined:
                fits = is_listable([pause for number in union for pause in unions.distinct[number]])
                joined[union] = union if fits else frozenset([numbers[demand]])
            start, held = tasks.start[task][0], length if pauses == _KEPT else 1
            rule = AvoidBreaks(tasks.store, unions.calendar(joined[union]), presence, start, held)
            tasks.store.add_propagator(rule, [presence, start, mirror(start)])
