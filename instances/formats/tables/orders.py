"""From a table with a row for each task to a model. Columns are filled whole, never a task at a time."""

from fractions import Fraction
from math import lcm
from typing import Any

import attrs

from dueline.instances.entities import NO_MACHINE, Mode
from dueline.instances.formats.source import Context
from dueline.instances.formats.tables.jobs import add_jobs, job_steps
from dueline.instances.formats.tables.naming import Spellings, identify, machine_lists, name_and_amount
from dueline.instances.formats.tables.ordering import add_order
from dueline.instances.formats.tables.plant import Plant
from dueline.instances.formats.tables.quantities import Quantities, not_negative
from dueline.instances.formats.tables.sharing import is_project
from dueline.instances.formats.tables.sheets import Column
from dueline.instances.formats.tables.table import Table
from dueline.instances.formats.tables.times import Times
from dueline.instances.model import Model
from dueline.instances.phrases import quoted

SOLE_MACHINE = "machine"
"""The name of the machine that all tasks share if the table names none."""

_WEIGHTS = {"weight": "weight", "earlinessweight": "earliness_weight"}  # by role, the argument


def model_of(context: Context, table: Table, further: dict[str, Table]) -> Model:
    model = Model(context.stem)
    plant = Plant(context, model, further)
    hosts = _Hosts(context, table, model, plant.spellings)
    dated = {role: table[role] for role in ("due", "deadline", "pin", "tail") if table.filled(role)}
    dated["release"] = table["release"]
    instants = [dated[role] for role in ("release", "due", "deadline", "pin") if role in dated]
    lengths = [table["duration"], hosts.durations, *([dated["tail"]] if "tail" in dated else [])]
    lengths, instants = lengths + plant.lengths, instants + plant.instants
    reader = Quantities(context, [*lengths, *instants, *(table[role] for role in _WEIGHTS if role in table)])
    times = Times(reader, lengths, instants, daily="shifts" in further)

    identity = identify(context, table)
    model.names = identity.names
    project = is_project(context, table, further, identity.jobs)
    hosts.assign(times, project=project, has_calendar="shifts" in further or "breaks" in further)
    _mark_tasks(context, table, model)
    dates = _dates(table, dated, reader, times, model)
    steps_of = job_steps(reader, table, identity)
    add_jobs(model, table, steps_of, dates)
    if times.origin is not None and times.start is None and None in dates["release"]:
        first = model.time_scale.show_time(0)
        context.notes.append(f"tasks with no release may start at {first}; --start sets another time")
    _store_dates(model, dates, times.ticks(dated["pin"]) if "pin" in dated else [])
    add_order(model, table, identity, steps_of)
    plant.describe(table, reader, times)
    return model


class _Hosts:
    """The machine column. Where a row has no duration, each machine brings one: "saw: 5; laser: 2"."""

    def __init__(self, context: Context, table: Table, model: Model, spellings: Spellings) -> None:
        self.context, self.table, self.model, self.spellings = context, table, model, spellings
        self.index = {machine.name: machine.index for machine in model.machines}
        self.own: dict[int, list[int]] = {}
        self.lists: dict[str, list[str]] = {}
        rows, cells = [], []
        if "machine" in table:
            self.lists = machine_lists(context, table["machine"], self.index)
        if any(":" in cell or "=" in cell for cell in self.lists):
            for row, cell in enumerate(table["machine"].names):
                for name, duration in self._own_durations(row, self.lists[cell]):
                    self.own.setdefault(row, []).append(self._machine(name))
                    rows.append(row)
                    cells.append(duration)
        self.durations = table["duration"].with_cells(rows, cells)

    def _own_durations(self, row: int, entries: list[str]) -> list[tuple[str, str]]:
        own = [(name, length) for name, length in map(name_and_amount, entries) if length is not None]
        has_duration = bool(self.table["duration"].cells[row].strip())
        if not own or (has_duration and len(entries) == 1):
            return []
        if has_duration or len(own) < len(entries):
            cause = "give a duration either beside every machine or in the duration column, not both"
            raise self.table["machine"].fault(row, cause)
        return own

    def _machine(self, name: str) -> int:
        name = self.spellings.of(name)
        if name not in self.index:
            self.index[name] = self.model.add_machine(name).index
        return self.index[name]

    def assign(self, times: Times, *, project: bool, has_calendar: bool) -> None:
        model, column = self.model, self.table["duration"]
        model.durations = not_negative(column, times.ticks(column))
        if "machine" in self.table:
            model.machine_of = [NO_MACHINE] * model.size
            self._assign_rows(not_negative(self.durations, times.ticks(self.durations)))
        elif project and has_calendar:  # only machines have breaks, so each task gets one to itself
            model.machine_of = [model.add_machine(name).index for name in model.names]
        elif project:
            model.machine_of = [NO_MACHINE] * model.size
        else:
            sole = model.machines[0].index if len(model.machines) == 1 else self._machine(SOLE_MACHINE)
            model.machine_of = [sole] * model.size
        durations: list[Any] = model.durations
        if None in durations:
            raise column.fault(
                durations.index(None), "the duration is missing; fill it in, or remove the row"
            )

    def _assign_rows(self, own_durations: list[int]) -> None:
        model, column = self.model, self.table["machine"]
        remaining = iter(own_durations)
        hosts_of: dict[str, list[int]] = {}
        for row, cell in enumerate(column.names):
            if row in self.own:
                self._offer(row, column, tuple(Mode(host, next(remaining)) for host in self.own[row]))
                continue
            if cell not in hosts_of:
                hosts_of[cell] = list(map(self._machine, self.lists[cell]))
                if not hosts_of[cell]:
                    place = column.sheet.row_place(row)
                    self.context.notes.append(f"tasks with no machine, as at {place}, do not wait for one")
            if len(hosts := hosts_of[cell]) == 1:
                model.machine_of[row] = hosts[0]
            elif hosts and model.durations[row] is not None:
                self._offer(row, column, tuple(Mode(host, model.durations[row]) for host in hosts))

    def _offer(self, row: int, column: Column, modes: tuple[Mode, ...]) -> None:
        if len({mode.machine for mode in modes}) < len(modes):
            raise column.fault(row, f"{quoted(column.names[row])} names a machine twice")
        self.model.set_modes(row, modes)


def _mark_tasks(context: Context, table: Table, model: Model) -> None:
    for role, marked in (("optional", model.optional), ("pauses", model.pausing)):
        if role in table:
            marked.update(row for row, flag in enumerate(table[role].flags()) if flag)
    if "family" in table:
        families = Spellings(context).of_all(table["family"].names)
        model.families = {row: family for row, family in enumerate(families) if family}


def _dates(
    table: Table, dated: dict[str, Column], reader: Quantities, times: Times, model: Model
) -> dict[str, list[Any]]:
    """The columns that a job's rows may share, with None for each blank."""
    dates: dict[str, list[Any]] = {
        role: times.ticks(dated[role]) if role in dated else [None] * table.size
        for role in ("release", "due", "deadline")
    }
    if "tail" in dated:
        if "due" in dated:
            cause = "a table has due dates or tails, not both; drop one with --columns HEADER=-"
            raise dated["tail"].fault(0, cause)
        dates["due"] = [-(tail or 0) for tail in times.ticks(dated["tail"])]
    weights = {key: reader.amounts(table[role]) for role, key in _WEIGHTS.items() if table.filled(role)}
    per_unit = lcm(*(step.denominator for _, step in weights.values()))
    model.time_scale = attrs.evolve(times.scale, weight_tick=Fraction(1, per_unit))
    dates["weight"] = [None] * table.size
    for key, (counts, step) in weights.items():
        finer = per_unit // step.denominator
        dates[key] = counts if finer == 1 else [count and count * finer for count in counts]
    return dates


def _store_dates(model: Model, dates: dict[str, list[Any]], pins: list[int | None]) -> None:
    releases, default_weight = dates["release"], model.time_scale.weight_tick.denominator
    if model.time_scale.origin is None:
        model.releases = [release or 0 for release in releases]
    else:  # nothing starts before the plan does
        model.releases = [max(release or 0, 0) for release in releases]
    model.dues, model.deadlines = dates["due"], dates["deadline"]
    model.weights = [default_weight if weight is None else weight for weight in dates["weight"]]
    early = enumerate(dates.get("earliness_weight", ()))
    model.earliness_weights = {row: weight for row, weight in early if weight is not None}
    for row, start in enumerate(pins):
        if start is not None:
            model.pins[row] = start
            model.optional.discard(row)
            model.releases[row] = min(start, 0) if releases[row] is None else releases[row]
