"""PyJobShop's constraints on the order of a machine's tasks: setups, no idling, neighbours, one sequence.

A task of length 0 has a place in that order, which in a model it has not. A machine on which that can show
gets a circuit in place of the model's own constraints.
"""

from collections import defaultdict
from collections.abc import Iterator
from itertools import product
from typing import NamedTuple

from dueline.instances.entities import NO_JOB
from dueline.pyjobshop_bridge.circuits import Arcs, add_circuit, instant_tasks
from dueline.pyjobshop_bridge.transcript import Transcript

SetupTimes = dict[tuple[int, int], int]


class Pairing(NamedTuple):
    """A `same_sequence`: two machines, and the tasks that PyJobShop's solver lists for each."""

    one: int
    other: int
    ones: list[int]
    others: list[int]

    @property
    def is_one_to_one(self) -> bool:
        pairs = set(zip(self.ones, self.others, strict=False))
        return len(self.ones) == len(self.others) and len(pairs) == len(set(self.ones)) == len(
            set(self.others)
        )


class Procession(NamedTuple):
    """Machines that `pairings` join. `rows` has their tasks by position, unless the pairings disagree."""

    pairings: list[Pairing]
    machines: list[int]
    rows: dict[int, list[int]] | None


class MachineOrders:
    """It is made before the machines are, since a circuit takes over their ban on idling."""

    def __init__(self, work: Transcript) -> None:
        self.work = work
        self.setups = _setup_times(work)
        self.processions = list(_processions(_pairings(work)))
        self.spelt_out = {machine for machine in work.machines if self._minds_instants(machine)}
        for _, machines, rows in self.processions:
            if rows is None or not self.spelt_out.isdisjoint(machines):
                self.spelt_out.update(machines)

    def add_constraints(self) -> None:
        work = self.work
        circuits = {host: add_circuit(work, host, self.setups[host]) for host in sorted(self.spelt_out)}
        for machine, times in self.setups.items():
            self._add_setups(machine, times)
        for before, after in work.data.constraints.consecutive:
            self._add_neighbours(before, after, circuits)
        for pairings, machines, rows in self.processions:
            if rows is not None and machines[0] not in circuits:
                _add_one_sequence(work, rows)
            else:
                for pairing in pairings:
                    _equate_arcs(work, pairing, circuits)

    def _minds_instants(self, machine: int) -> bool:
        work = self.work
        if not instant_tasks(work, machine):
            return False
        users = set(work.users(machine))
        return len(users) > 1 and (
            work.data.resources[machine].no_idle
            or any(before != after for before, after in self.setups[machine])
            or any(users.issuperset(pair) for pair in work.data.constraints.consecutive)
        )

    def _add_setups(self, machine: int, times: SetupTimes) -> None:
        work, model = self.work, self.work.model
        host, tasks = model.machine(work.resources[machine]), work.tasks
        for (before, after), time in times.items():
            if before != after and machine not in self.spelt_out:
                model.add_setup(host, model.task(tasks[before]), model.task(tasks[after]), time)
            elif before == after and not work.always_uses(before, machine):
                work.setup_costs.append(time * ~work.holds(before, machine))
                if work.data.objective.weight_total_setup_time:
                    work.note(_SELF_SETUPS)

    def _add_neighbours(self, before: int, after: int, circuits: dict[int, Arcs]) -> None:
        work = self.work
        shared = work.machines.intersection(work.data.task2resources(before), work.data.task2resources(after))
        for machine in sorted(shared):
            if before == after:  # no task comes after itself
                work.model.add(~work.holds(before, machine))
            elif machine in circuits:
                both = [work.holds(before, machine), work.holds(after, machine)]
                work.model.add(circuits[machine][before, after], only_if=both)
        if before != after and shared.difference(circuits):
            work.model.add_consecutive(work.tasks[before], work.tasks[after])


_SELF_SETUPS = (
    "as in PyJobShop's solver, a setup from a task to itself is counted whenever the task is not on that "
    "machine; leave such setups out"
)
_MISPAIRED = (
    "as in PyJobShop's solver, same_sequence pairs the wrong tasks if one has several modes on a machine; "
    "give it tasks1 and tasks2"
)


def _setup_times(work: Transcript) -> dict[int, SetupTimes]:
    """By machine, those that can apply. Of two entries for one pair, the later counts."""
    stated: dict[int, SetupTimes] = {machine: {} for machine in sorted(work.machines)}
    for setup in work.data.constraints.setup_times:
        stated[setup.machine][setup.task1, setup.task2] = setup.duration
    for machine, times in stated.items():
        users = set(work.users(machine))
        stated[machine] = {pair: time for pair, time in times.items() if time and users.issuperset(pair)}
    return stated


def _pairings(work: Transcript) -> list[Pairing]:
    def listed(machine: int, tasks: list[int] | None) -> list[int]:
        modes = (work.data.modes[mode] for mode in work.data.resource2modes(machine))
        return sorted(mode.task for mode in modes) if tasks is None else list(tasks)

    stated = work.data.constraints.same_sequence
    return [
        Pairing(one, other, listed(one, ones), listed(other, others)) for one, other, ones, others in stated
    ]


def _processions(pairings: list[Pairing]) -> Iterator[Procession]:
    leaving: dict[int, list[Pairing]] = defaultdict(list)
    for one, other, ones, others in pairings:
        leaving[one].append(Pairing(one, other, ones, others))
        leaving[other].append(Pairing(other, one, others, ones))
    while leaving:
        machines = [next(iter(leaving))]
        rows, agree = {machines[0]: sorted(set(leaving[machines[0]][0].ones))}, True
        for machine in machines:  # it grows as it is read
            for pairing in leaving.pop(machine):
                partners = dict(zip(pairing.ones, pairing.others, strict=False))
                agree = agree and pairing.is_one_to_one
                row = [partners[task] for task in rows[machine]] if agree else []
                if pairing.other not in rows:
                    machines.append(pairing.other)
                agree = rows.setdefault(pairing.other, row) == row and agree
        yield Procession([own for own in pairings if own.one in rows], machines, rows if agree else None)


def _add_one_sequence(work: Transcript, rows: dict[int, list[int]]) -> None:
    """Corresponding tasks are on their machines all or none. Positions are often whole jobs."""
    model = work.model
    (leader, leading), *others = rows.items()
    for machine, row in others:
        for one, other in zip(leading, row, strict=True):
            work.require(work.uses(one, leader) == work.uses(other, machine))
    jobs, *further = {tuple(model.job_of[task] for task in row) for row in rows.values()}
    if not others or len(jobs) < 2:
        return
    if not further and NO_JOB not in jobs and len(set(jobs)) == len(jobs):
        model.add_same_order([work.resources[machine] for machine in sorted(rows)])
    else:
        model.add_same_sequence({work.resources[at]: [work.tasks[task] for task in rows[at]] for at in rows})


def _equate_arcs(work: Transcript, pairing: Pairing, circuits: dict[int, Arcs]) -> None:
    if not pairing.is_one_to_one:
        work.note(_MISPAIRED)
    pairs = zip(product(pairing.ones, pairing.ones), product(pairing.others, pairing.others), strict=False)
    for here, there in dict.fromkeys(pairs):
        work.model.add(circuits[pairing.one][here] == circuits[pairing.other][there])
