"""What the options `permutation`, `no_wait` and `blocking` make of a shop, whatever file it came from."""

from collections import Counter, defaultdict
from collections.abc import Iterator
from itertools import chain, pairwise, product

import attrs

from dueline.instances.constraints.blocking import Blocking
from dueline.instances.constraints.precedence import Link, Precedence
from dueline.instances.constraints.same_order import SameOrder
from dueline.instances.constraints.stages import Stages
from dueline.instances.entities import NO_JOB
from dueline.instances.errors import ModelError
from dueline.instances.formats.options import OVERTAKING, ReadOptions
from dueline.instances.model import Model
from dueline.instances.phrases import named

Handover = tuple[int, int]
"""An operation and the next one of its job."""


def apply_variants(model: Model, options: ReadOptions) -> None:
    """A job that never waits blocks nothing, so `no_wait` leaves nothing for `blocking` to do."""
    if options.get("permutation"):
        _keep_one_order(model)
    if options.get("no_wait"):
        _forbid_waiting(model, _handovers(model, "--no-wait"))
    elif options.get("blocking"):
        _remove_buffers(model, _handovers(model, "--blocking"))
    model.notes = [note for note in model.notes if note != OVERTAKING]  # each of them ends that


def _keep_one_order(model: Model) -> None:
    if not model.constraints.of(SameOrder):
        if len(model.machines) < 2 or not model.jobs:
            raise ModelError("--permutation needs jobs that visit several machines, and it has none")
        model.add_same_order(model.machines)


def _forbid_waiting(model: Model, handovers: list[Handover]) -> None:
    """A lag between two operations stays, and becomes exact."""
    arcs = model.precedences
    least = {(arc.before, arc.after): at for at, arc in _by_lag(arcs) if arc.link is Link.END_START}
    for pair in handovers:
        if pair in least:
            arcs[least[pair]] = attrs.evolve(arcs[least[pair]], max_lag=arcs[least[pair]].lag)
        else:
            arcs.append(Precedence(*pair, max_lag=0))
    blocks, lifted = model.constraints.of(Blocking), {Blocking(*pair) for pair in handovers}
    freed = {block.task for block in blocks if block in lifted}
    blocks[:] = [block for block in blocks if block not in lifted]
    for task in freed.difference(block.task for block in blocks):
        model.set_modes(task, tuple(mode._replace(idles=False) for mode in model.modes_of(task)))


def _by_lag(arcs: list[Precedence]) -> list[tuple[int, Precedence]]:
    return sorted(enumerate(arcs), key=lambda entry: entry[1].lag)


def _remove_buffers(model: Model, handovers: list[Handover]) -> None:
    settled = {(block.task, block.until) for block in model.constraints.of(Blocking)}
    arcs = [arc for arc in model.precedences if arc.link is Link.END_START]
    settled.update((arc.before, arc.after) for arc in arcs if arc.max_lag == arc.lag)
    lagged = {(arc.before, arc.after) for arc in arcs if arc.lag or arc.max_lag}
    for pair in handovers:
        if pair in settled:
            continue
        if pair in lagged:
            raise ModelError(f"--blocking leaves no time between {named(model, pair)}, but they have a lag")
        model.add_blocking(model.names[pair[0]], model.names[pair[1]])


def _handovers(model: Model, flag: str) -> list[Handover]:
    """The neighbours in each chain. A precedence that others imply, or between two jobs, does not count."""
    later: dict[int, list[int]] = defaultdict(list)
    for before, after in dict.fromkeys(_within_jobs(model)) if model.machines else ():
        later[before].append(after)
    if not later:
        raise ModelError(
            f"{flag} needs jobs whose operations follow one another on machines, and it has none"
        )
    waiting = Counter(chain.from_iterable(later.values()))
    handovers = []
    for task in [first for first in later if not waiting[first]]:
        while task in later:
            waiting.subtract(later[task])
            ready = [after for after in later[task] if not waiting[after]]
            if len(ready) != 1:
                raise ModelError(f"{flag} needs chains, but they fork or join after {model.names[task]}")
            handovers.append((task, ready[0]))
            task = ready[0]
    return handovers


def _within_jobs(model: Model) -> Iterator[Handover]:
    """If the model has no jobs, its chains stand for them."""
    pairs = [(arc.before, arc.after) for arc in model.precedences if arc.link is Link.END_START]
    pairs += ((block.task, block.until) for block in model.constraints.of(Blocking))
    for record in model.constraints.of(Stages):
        for earlier, later in pairwise(record.stages):
            pairs += product(earlier[:2], later[:2])  # two are enough to show a fork
    for before, after in pairs:
        job = model.job_of[before]
        if job == model.job_of[after] and (job != NO_JOB or not model.jobs):
            yield before, after
