"""A first schedule under maximum lags, by the contraction method of Neumann and Zhan.

A block of tasks that lags tie together, and that dispatching fails on, is solved alone. It then keeps those
distances between its starts, and a dispatcher has only to find room for it.
"""

from collections.abc import Iterator

import attrs

from dueline.engine.meter import MILLISECOND
from dueline.instances.constraints.precedence import Link, Precedence
from dueline.instances.derive import copy_of, restricted_to
from dueline.instances.errors import ModelError
from dueline.instances.horizon import refuse_overflow
from dueline.instances.model import Model
from dueline.instances.modes import mode_in
from dueline.instances.objectives import Objective
from dueline.instances.schedule import Schedule
from dueline.instances.timing import running
from dueline.search.local.dispatch import attempts, first_schedule
from dueline.search.local.lists.builder import Builder
from dueline.search.portfolio.shares import Role
from dueline.search.portfolio.turns import Turns
from dueline.search.run import Run

_MOST_ROUNDS = 8
_WORK_PER_TASK = 5 * MILLISECOND  # to solve a block

Block = list[int]


def contract_blocks(run: Run) -> None:
    """Offer the run a schedule, if this finds one."""
    model, rigid = copy_of(run.model), set[int]()
    for _ in range(_MOST_ROUNDS):
        side = run.side_run(model)
        builder = Builder(side)
        if any(builder.excess == 0 for _ in attempts(side, builder)):
            run.propose(attrs.evolve(builder.schedule(), model=run.model))
            return
        blocks = [block for block in _failed_blocks(builder) if rigid.isdisjoint(block)]
        if not blocks or 2 * max(map(len, blocks)) > model.size:  # that is no easier than the whole
            return
        for block, part in zip(blocks, _parts(run.model, blocks), strict=True):
            if (alone := _solved(run, part)) is None:
                return
            _make_rigid(model, block, alone)
            rigid.update(block)
        try:
            refuse_overflow(model)
        except ModelError:
            return


def _failed_blocks(builder: Builder) -> list[Block]:
    numbers, excess = list(builder.plant.block), [*builder.excess_before, builder.excess]
    places = range(len(numbers))
    blocks: dict[int, Block] = {
        numbers[builder.order[at]]: [] for at in places if excess[at + 1] > excess[at]
    }
    for task, number in enumerate(numbers):
        if number in blocks:
            blocks[number].append(task)
    return [block for block in blocks.values() if len(block) > 1]


def _parts(model: Model, blocks: list[Block]) -> Iterator[Model]:
    """A model for each block. Halving the list spares a walk through the whole model for each."""
    tasks = [task for block in blocks for task in block]
    part, place = restricted_to(model, tasks), {task: at for at, task in enumerate(tasks)}
    if len(blocks) == 1:
        yield part
        return
    for half in (blocks[: len(blocks) // 2], blocks[len(blocks) // 2 :]):
        yield from _parts(part, [[place[task] for task in block] for block in half])


def _solved(run: Run, part: Model) -> Schedule | None:
    part.minimize(Objective.MAKESPAN)
    side = run.side_run(part)
    first_schedule(side)
    if side.best is None:
        with Turns(side, Role.FIND_ANY) as turns:
            turns.take(_WORK_PER_TASK * part.size)
    return side.best


def _make_rigid(model: Model, block: Block, alone: Schedule) -> None:
    order = sorted(running(alone, range(len(block))), key=alone.starts.__getitem__)
    for at in order:
        if mode := mode_in(alone.model, alone, at):
            model.set_modes(block[at], (mode,))
        if at != order[0]:
            lag = alone.starts[at] - alone.starts[order[0]]
            model.precedences.append(Precedence(block[order[0]], block[at], lag, lag, Link.START_START))
