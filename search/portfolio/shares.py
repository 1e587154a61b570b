"""How one worker divides its effort. Everything here is counted work, in microseconds' worth."""

from enum import Enum, auto

import attrs

from dueline.instances.model import Model
from dueline.search.run import Run

# Up to this many (task, machine) pairs a proof within seconds is likely, and worth most of the effort.
_PROVABLE_SIZE = 250
_FEW_TASKS = 30
_HOPELESS_GAP = 0.08
_PATIENCE_OF_PROOF = 2_000_000
_PATIENCE_WITH_A_POOL = 30_000
_SHARE_OF_A_STALLED_POOL = 0.05


class Role(Enum):
    LEAD = auto()  # the only worker, or the one in the user's process
    SUPPORT = auto()  # another worker: it leans further towards local search
    PROVE = auto()  # the exact search alone
    FIND_ANY = auto()  # the same, until there is a schedule


@attrs.define
class Account:
    """The work a search has had, and how much of it came before it last improved the schedule."""

    work: int = 0
    work_at_gain: int = 0

    def stalled(self, patience: int) -> bool:
        return self.work > 2 * self.work_at_gain + patience


def size_of(model: Model) -> int:
    return model.size + sum(len(modes) - 1 for modes in model.multi_mode.values()) // 2


def engine_goes_first(model: Model) -> bool:
    """Only the engine sees users' rules, and on a few tasks its first dive costs next to nothing."""
    return bool(model.propagators) and model.size <= _FEW_TASKS


def head_start(size: int) -> int:
    """What local search gets before the exact search is built. A good schedule shortens a proof greatly."""
    return min(2 * size * size, 300 * size)


def exact_share(run: Run, role: Role, size: int, exact: Account, local: Account) -> float:
    """The exact search's part of what it and the local search get together."""
    if run.upper is None or run.lower is None:
        return 0.7
    if size > _PROVABLE_SIZE:
        share = 0.2 if local.stalled(10_000 * size) else 0.08
        return share if role is Role.LEAD else share / 8
    if exact.stalled(_PATIENCE_OF_PROOF) and run.upper - run.lower > _HOPELESS_GAP * _extent(run):
        return 0.3 if role is Role.LEAD else 0.05
    if role is Role.LEAD:
        return 0.88 if local.stalled(head_start(size)) else 0.5
    return 0.7 if local.stalled(4 * head_start(size)) else 0.15


def pooled_share(pooled: Account) -> float:
    """What local search with identical machines pooled gets, beside each unit of the one on the machines."""
    return _SHARE_OF_A_STALLED_POOL if pooled.stalled(_PATIENCE_WITH_A_POOL) else 1.0


def neighbourhood_share(neighbourhoods: Account, has_local_search: bool) -> float:
    """On top of that. It stays high for as long as it pays."""
    if has_local_search:
        return 0.01 if neighbourhoods.stalled(30_000) else 0.3
    return 0.2 if neighbourhoods.stalled(500_000) else 2.0


def _extent(run: Run) -> int:
    """What a gap is measured against: lateness can be near 0 in a long schedule."""
    if run.objective.is_maximum and run.best is not None:
        return max(run.best.ends) - min(run.best.starts)
    return abs(run.upper or 0)
