"""What modes say beyond a machine and a duration, as rows by mode."""

from collections import Counter
from collections.abc import Callable

from mypy_extensions import i64

from dueline.instances.entities import Mode
from dueline.instances.model import Model
from dueline.search.local.rows import Entries, SparseRows

Pairs = tuple[tuple[int, int], ...]


def all_modes(model: Model) -> list[tuple[int, Mode]]:
    """Each (task, mode), in the order in which the modes are numbered."""
    return [(task, mode) for task in range(model.size) for mode in model.modes_of(task)]


def amount_rows(model: Model, tables: list[dict[int, int]], of_mode: Callable[[Mode], Pairs]) -> SparseRows:
    """By mode: (thing, amount), the task's own amounts in `tables` included."""
    own: dict[int, dict[int, int]] = {}
    for thing, table in enumerate(tables):
        for task, amount in table.items():
            own.setdefault(task, {})[thing] = amount
    entries = Entries()
    count: i64 = 0
    for task, mode in all_modes(model):
        amounts = dict(own.get(task, {}))
        for thing, amount in of_mode(mode):
            amounts[thing] = amounts.get(thing, 0) + amount
        for thing, amount in amounts.items():
            entries.add(count, thing, amount)
        count += 1
    return SparseRows(count, entries)


def need_rows(model: Model) -> tuple[SparseRows, SparseRows]:
    """By mode: (machine, a bit for each need that it can meet), and (need, count).

    The machines that are least in demand come first, which leaves the versatile ones free.
    """
    modes = [mode for _, mode in all_modes(model)] if model.detailed else []
    demand: Counter[int] = Counter()
    for mode in modes:
        demand[mode.machine] += 1024 * mode.duration
        for need in mode.needs:
            for machine in need.machines:
                demand[machine] += 1024 * mode.duration * need.count // len(need.machines)
    candidates, wanted = Entries(), Entries()
    for number, mode in enumerate(modes):
        for at, need in enumerate(mode.needs):
            wanted.add(number, at, need.count)
        for machine in sorted(mode.candidates, key=demand.__getitem__):
            fits = [1 << at for at, need in enumerate(mode.needs) if machine in need.machines]
            candidates.add(number, machine, sum(fits))
    return SparseRows(len(modes), candidates), SparseRows(len(modes), wanted)
