"""How one worker divides its effort. Amounts of work are steps of a `Meter`."""

from enum import Enum, auto
from typing import NamedTuple

import attrs

from dueline.engine.meter import MICROSECOND, MILLISECOND
from dueline.instances.model import Model
from dueline.search.run import Run

# Up to this many (task, machine) pairs a proof within seconds is likely, and worth most of the effort.
_PROVABLE_SIZE = 250
_FEW_TASKS = 30
_WIDE_GAP = 0.08  # between the best value and the bound, as a part of the value

# Local search's head start, for each (task, machine) pair: it grows with their number, up to a limit.
_HEAD_START_GROWTH = 2 * MICROSECOND
_LONGEST_HEAD_START = 300 * MICROSECOND

# A search has stalled once it has gone without a gain for as long as it took to make its last, and this more.
_PATIENCE_OF_PROOF = 2000 * MILLISECOND
_PATIENCE_ON_LARGE_MODELS = 10 * MILLISECOND  # local search's, for each pair
_PATIENCE_OF_SUPPORT = 4  # local search's, in head starts; the lead has one
_PATIENCE_BESIDE_LOCAL_SEARCH = 30 * MILLISECOND  # this and the next are neighbourhood search's
_PATIENCE_ALONE = 500 * MILLISECOND
_PATIENCE_WITH_A_POOL = 30 * MILLISECOND


class _Share(NamedTuple):
    lead: float
    support: float


# The exact search's part of what it and local search get together.
_WITH_NO_SCHEDULE = _Share(lead=0.7, support=0.7)
_LARGE_AND_IMPROVING = _Share(lead=0.08, support=0.01)
_LARGE_AND_STALLED = _Share(lead=0.2, support=0.025)
_SMALL_AND_IMPROVING = _Share(lead=0.5, support=0.15)
_SMALL_AND_STALLED = _Share(lead=0.88, support=0.7)
_FAR_FROM_A_PROOF = _Share(lead=0.3, support=0.05)

# What neighbourhood search gets on top of that, while it pays and once it has stalled.
_BESIDE_LOCAL_SEARCH, _STALLED_BESIDE_LOCAL_SEARCH = 0.3, 0.01
_ALONE, _STALLED_ALONE = 2.0, 0.2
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
    return size * min(_HEAD_START_GROWTH * size, _LONGEST_HEAD_START)


def exact_share(run: Run, role: Role, size: int, exact: Account, local: Account) -> float:
    """The exact search's part of what it and the local search get together."""
    if run.upper is None or run.lower is None:
        share = _WITH_NO_SCHEDULE
    elif size > _PROVABLE_SIZE:
        stalled = local.stalled(_PATIENCE_ON_LARGE_MODELS * size)
        share = _LARGE_AND_STALLED if stalled else _LARGE_AND_IMPROVING
    elif exact.stalled(_PATIENCE_OF_PROOF) and run.upper - run.lower > _WIDE_GAP * _extent(run):
        share = _FAR_FROM_A_PROOF
    else:
        stalled = local.stalled(head_start(size) * (1 if role is Role.LEAD else _PATIENCE_OF_SUPPORT))
        share = _SMALL_AND_STALLED if stalled else _SMALL_AND_IMPROVING
    return share.lead if role is Role.LEAD else share.support


def pooled_share(pooled: Account) -> float:
    """What local search with identical machines pooled gets, beside each unit of the one on the machines."""
    return _SHARE_OF_A_STALLED_POOL if pooled.stalled(_PATIENCE_WITH_A_POOL) else 1.0


def neighbourhood_share(neighbourhoods: Account, has_local_search: bool) -> float:
    """On top of that. It stays high for as long as it pays."""
    if has_local_search:
        stalled = neighbourhoods.stalled(_PATIENCE_BESIDE_LOCAL_SEARCH)
        return _STALLED_BESIDE_LOCAL_SEARCH if stalled else _BESIDE_LOCAL_SEARCH
    return _STALLED_ALONE if neighbourhoods.stalled(_PATIENCE_ALONE) else _ALONE


def _extent(run: Run) -> int:
    """What a gap is measured against: lateness can be near 0 in a long schedule."""
    if run.objective.is_maximum and run.best is not None:
        return max(run.best.ends) - min(run.best.starts)
    return abs(run.upper or 0)
