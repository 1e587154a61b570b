"""What a model says of its tasks beyond a machine and a duration, read for the builder."""

from collections import Counter
from collections.abc import Callable

from mypy_extensions import i64

from dueline.instances.constraints.breaks import Breaks
from dueline.instances.constraints.same_order import SameOrder
from dueline.instances.constraints.same_sequence import SameSequence
from dueline.instances.constraints.span import Span
from dueline.instances.entities import NO_JOB, NO_MACHINE, Mode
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


def may_hold(model: Model, task: int) -> set[int]:
    """The machines, its own and further ones."""
    return {host for mode in model.modes_of(task) for host in (mode.machine, *mode.candidates)} - {NO_MACHINE}


def holds_something(model: Model, task: int) -> bool:
    """Whether the task needs a machine or a resource, or cannot last just as long as it is asked to."""
    modes = model.modes_of(task)
    if may_hold(model, task) or any(task in demands for demands in model.demands):
        return True
    breaks = model.constraints.table(Breaks)
    if task not in model.pausing and any(breaks.owners(model, task, mode) for mode in modes):
        return True
    return any(mode.demands or mode.duration or mode.greatest_length is not None for mode in modes)


def nested_members(model: Model) -> dict[int, list[int]]:
    """By task that spans others: its members, and theirs, and so on."""
    direct: dict[int, list[int]] = {}
    for span in model.constraints.of(Span):
        direct.setdefault(span.task, []).extend(span.members)
    nested: dict[int, list[int]] = {}
    for task in direct:
        found, seen = [task], {task}
        for outer in found:
            fresh = [member for member in dict.fromkeys(direct.get(outer, ())) if member not in seen]
            seen.update(fresh)
            found += fresh
        nested[task] = found[1:]
    return nested


def parties(model: Model) -> list[list[tuple[int, int, int]]]:
    """Those who keep their place in a line on several machines, each as (task, machine, track).

    A party is a job of a `SameOrder` or a position of a `SameSequence`. Each machine of each has a track.
    """
    found: list[list[tuple[int, int, int]]] = []
    first_track = 0
    records: list[SameOrder | SameSequence] = [
        *model.constraints.of(SameOrder),
        *model.constraints.of(SameSequence),
    ]
    for record in records:
        tracks = {host: first_track + at for at, host in enumerate(record.hosts)}
        first_track += len(tracks)
        own: dict[int, list[tuple[int, int, int]]] = {}
        for host, party, task in record.visits() if isinstance(record, SameSequence) else _visits(model):
            if host in tracks:
                own.setdefault(party, []).append((task, host, tracks[host]))
        found += own.values()
    return found


def _visits(model: Model) -> list[tuple[int, int, int]]:
    """(machine, job, task)"""
    in_jobs = [(job, task) for task, job in enumerate(model.job_of) if job != NO_JOB]
    return [(host, job, task) for job, task in in_jobs for host in may_hold(model, task)]
