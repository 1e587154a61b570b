"""The further sheets of a workbook: machines, resources, deliveries, setups, breaks, shifts, precedences."""

import re
from collections.abc import Iterator

from dueline.instances.constraints.precedence import Link
from dueline.instances.constraints.setups import SetupKey
from dueline.instances.entities import Machine
from dueline.instances.formats.faults import located
from dueline.instances.formats.source import Context
from dueline.instances.formats.tables.cells import NOTHING, split_list
from dueline.instances.formats.tables.naming import Spellings, name_and_amount, unknown
from dueline.instances.formats.tables.quantities import Quantities, not_negative, without_blanks
from dueline.instances.formats.tables.sheets import Column
from dueline.instances.formats.tables.shifts import add_weekly_shifts, weekly_spans
from dueline.instances.formats.tables.table import Table
from dueline.instances.formats.tables.times import Times
from dueline.instances.model import Model
from dueline.instances.modes import can_run_on
from dueline.instances.phrases import quoted

_LENGTHS = {
    "setups": ("time",),
    "breaks": ("every",),
    "shifts": ("start", "end"),
    "precedences": ("lag", "maxlag"),
}
_INSTANTS = {"breaks": ("start", "end"), "deliveries": ("time",)}
_LINKS = {
    "": Link.END_START,
    "fs": Link.END_START,
    "ss": Link.START_START,
    "ff": Link.END_END,
    "sf": Link.START_END,
}


class Plant:
    """Adds the listed machines at once, and the rest when the tasks are in the model.

    `lengths` and `instants` are its columns of times, which must be on the same scale as the tasks'.
    """

    def __init__(self, context: Context, model: Model, tables: dict[str, Table]) -> None:
        self.context, self.model, self.tables = context, model, tables
        self.spellings = Spellings(context)
        self.lengths, self.instants = self._columns(_LENGTHS), self._columns(_INSTANTS)
        if "shifts" in tables:
            for role in ("start", "end"):
                tables["shifts"][role].unit = tables["shifts"][role].unit or "h"
        if "machines" in tables:
            table = tables["machines"]
            for row, (name, no_idle) in enumerate(
                zip(table["machine"].names, table["noidle"].flags(), strict=True)
            ):
                with located(table.sheet.row_place(row)):
                    model.add_machine(self.spellings.of(name), no_idle=no_idle)

    def _columns(self, roles: dict[str, tuple[str, ...]]) -> list[Column]:
        tables = self.tables.items()
        return [table.setdefault(r, table[r]) for kind, table in tables for r in roles.get(kind, ())]

    def describe(self, orders: Table, reader: Quantities, times: Times) -> None:
        self.reader, self.times = reader, times
        steps = {
            "resources": self._add_resources,
            "deliveries": self._add_deliveries,
            "setups": self._add_setups,
            "breaks": self._add_breaks,
            "shifts": self._add_shifts,
            "precedences": self._add_precedences,
        }
        for kind, add in steps.items():
            if kind in self.tables:
                add(self.tables[kind])
        if orders.filled("uses"):
            self._add_uses(orders["uses"])
        if self.model.resources and not any(self.model.demands):
            self.context.notes.append("no task uses a resource; list them in a column 'uses', like 'crew: 2'")

    def _required(self, column: Column) -> list[int]:
        return without_blanks(column, self.times.ticks(column))

    def _add_resources(self, table: Table) -> None:
        capacities = self.reader.counts(table["capacity"])
        for row, name in enumerate(table["resource"].names):
            with located(table.sheet.row_place(row)):
                self.model.add_resource(name, capacities[row])

    def _add_deliveries(self, table: Table) -> None:
        names, times, amounts = table["material"].names, self.times.ticks(table["time"]), table["amount"]
        deliveries: dict[str, dict[int, int]] = {}
        for name, time, amount in zip(names, times, self.reader.counts(amounts), strict=True):
            dated = deliveries.setdefault(name, {})
            dated[time or 0] = dated.get(time or 0, 0) + amount
        for name, dated in deliveries.items():
            with located(table.sheet.row_place(names.index(name))):
                self.model.add_consumable(name, dated)

    def _add_uses(self, column: Column) -> None:
        model = self.model
        things = [thing.name for thing in model.resources] + [thing.name for thing in model.consumables]
        uses = dict(zip(map(str.casefold, things), model.demands + model.consumption, strict=True))
        entries = [
            (row, *name_and_amount(entry))
            for row, cell in enumerate(column.names)
            if cell.casefold() not in NOTHING
            for entry in split_list(cell)
        ]
        amounts = column.with_cells([row for row, _, _ in entries], [n or "1" for _, _, n in entries])
        for (row, name, _), amount in zip(entries, self.reader.counts(amounts), strict=True):
            if name.casefold() not in uses:
                remedy = (
                    "list it on a sheet 'resources' or 'deliveries', or drop the column: --columns HEADER=-"
                )
                raise column.fault(row, f"{unknown(name, 'resource', things)}; {remedy}")
            if amount:
                uses[name.casefold()][row] = uses[name.casefold()].get(row, 0) + amount

    def _rows_by_machine(self, table: Table) -> Iterator[tuple[int, Machine, bool]]:
        """Each row with each machine it is for, and whether it names it. A blank stands for all."""
        column = table["machine"]
        known = {machine.name.casefold(): machine for machine in self.model.machines}
        for row, cell in enumerate(column.names):
            if cell.casefold() in ("", "*", "all") and cell.casefold() not in known:
                yield from ((row, machine, False) for machine in self.model.machines)
                continue
            for name in [cell] if cell.casefold() in known else split_list(cell):
                if name.casefold() not in known:
                    cause = unknown(name, "machine", (machine.name for machine in self.model.machines))
                    raise column.fault(row, f"{cause}; if no task uses it, list it on a sheet 'machines'")
                yield row, known[name.casefold()], True

    def _add_setups(self, table: Table) -> None:
        times = not_negative(table["time"], self._required(table["time"]))
        befores, afters = self._setup_sides(table["from"]), self._setup_sides(table["to"])
        given: dict[tuple[bool, int, SetupKey], int] = {}
        for row, machine, named in self._rows_by_machine(table):
            after = afters[row]
            if after is None:
                raise table["to"].fault(row, "a task or a family is missing")
            if given.setdefault((named, machine.index, (befores[row], after)), times[row]) != times[row]:
                raise table["time"].fault(row, "an earlier row gives this setup another time; remove one")
        for wanted in (False, True):  # a row that names the machine overrides one for all machines
            for (named, host, key), time in given.items():
                tasks = (side for side in key if isinstance(side, int))
                if named == wanted and all(can_run_on(self.model, task, host) for task in tasks):
                    self.model.setups.setdefault(host, {})[key] = time

    def _setup_sides(self, column: Column) -> list[int | str | None]:
        model = self.model
        families = {family.casefold(): family for family in model.families.values()}

        def side(name: str) -> int | str | None:
            if name.casefold() in families:
                return families[name.casefold()]
            if model.has_task(name):
                return model.index_of(name)
            if name.casefold() in (*NOTHING, "initial", "start"):
                return None
            # A plant's table of setups outlives any one order list, so this need not be a mistake.
            self.context.notes.append(f"setups: {unknown(name, 'task or family', families.values())}")
            return name

        sides = {name: side(name) for name in dict.fromkeys(column.names)}
        return [sides[name] for name in column.names]

    def _add_breaks(self, table: Table) -> None:
        starts, ends = self._required(table["start"]), self._required(table["end"])
        periods = self.times.ticks(table["every"])
        for row, machine, _ in self._rows_by_machine(table):
            if ends[row] <= starts[row]:
                raise table["end"].fault(row, "a break must end after it starts")
            if periods[row] is not None and periods[row] <= ends[row] - starts[row]:
                raise table["every"].fault(row, "a break must end before it repeats")
            with located(table.sheet.row_place(row)):
                self.model.add_break(machine, starts[row], ends[row], every=periods[row])

    def _add_shifts(self, table: Table) -> None:
        scale = self.model.time_scale
        spans = weekly_spans(table, self._required(table["start"]), self._required(table["end"]), scale)
        shifts: dict[tuple[Machine, bool], list[tuple[int, int]]] = {}
        for row, machine, named in self._rows_by_machine(table):
            shifts.setdefault((machine, named), []).extend(spans[row])
        for machine in self.model.machines:
            if own := shifts.get((machine, True)) or shifts.get((machine, False)):
                add_weekly_shifts(self.model, machine, own)

    def _add_precedences(self, table: Table) -> None:
        lags, longest = self.times.ticks(table["lag"]), self.times.ticks(table["maxlag"])
        befores, afters = table["before"].names, table["after"].names
        for row, word in enumerate(table["link"].names):
            word = re.sub(r"[ _-]+(to[ _-]+)?", "-", word.casefold()).replace("finish", "end")
            if longest[row] is not None and longest[row] < (lags[row] or 0):
                raise table["maxlag"].fault(row, f"{quoted(table['maxlag'].cells[row])} is less than the lag")
            with located(table.sheet.row_place(row)):
                link = _LINKS.get(word, word)
                self.model.add_precedence(
                    befores[row], afters[row], lags[row] or 0, max_lag=longest[row], link=link
                )
