"""How one worker divides its effort. Amounts of work are steps of a `Meter`."""

import math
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
_HOPELESS_GAP = 0.25
_WORK_FOR_A_PROOF = 2000 * MILLISECOND  # after which a gap that is still wide counts against it

# Local search's head start, for each (task, machine) pair: it grows with their number, up to a limit.
_HEAD_START_GROWTH = 2 * MICROSECOND
_LONGEST_HEAD_START = 300 * MICROSECOND
_LONGEST_HEAD_START_IN_ALL = 1000 * MILLISECOND

# A search has stalled once it has gone without a gain for as long as it took to make its last, and this more.
_PATIENCE_ON_LARGE_MODELS = 10 * MILLISECOND  # local search's, for each pair
_PATIENCE_OF_SUPPORT = 4  # local search's, in head starts; the lead has one


class _Share(NamedTuple):
    lead: float
    support: float


# The exact search's part of the work.
_WITH_NO_SCHEDULE = _Share(lead=0.7, support=0.7)
_LARGE_AND_IMPROVING = _Share(lead=0.08, support=0.01)
_LARGE_AND_STALLED = _Share(lead=0.2, support=0.025)
_SMALL_AND_IMPROVING = _Share(lead=0.5, support=0.15)
_SMALL_AND_STALLED = _Share(lead=0.88, support=0.7)
_FAR_FROM_A_PROOF = _Share(lead=0.3, support=0.03)


class Floors(NamedTuple):
    """The least parts of the work. The rest goes by what each search is earning."""

    exact: float
    local: float
    pooled: float  # local search with identical machines as one resource
    neighbourhoods: float


_FLOORS_OF_THE_LEAD = Floors(0.01, 0.5, 0.03, 0.06)
_FLOORS_OF_SUPPORT = Floors(0.01, 0.8, 0.01, 0.01)
_BESIDE_A_SLOW_SEARCH = Floors(0.01, 0.12, 0.03, 0.3)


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
    return min(size * min(_HEAD_START_GROWTH * size, _LONGEST_HEAD_START), _LONGEST_HEAD_START_IN_ALL)


def exact_share(
    run: Run, role: Role, size: int, exact: Account, local: Account, local_is_slow: bool
) -> float:
    """The part of the work that the exact search gets for its proof, whatever schedules it finds."""
    if run.upper is None or run.lower is None:
        share = _WITH_NO_SCHEDULE
    elif size > _PROVABLE_SIZE:
        stalled = local.stalled(_PATIENCE_ON_LARGE_MODELS * size)
        share = _LARGE_AND_STALLED if stalled else _LARGE_AND_IMPROVING
    elif _gap(run) > (_WIDE_GAP if exact.work > _WORK_FOR_A_PROOF else _gap_for_trying(role, local_is_slow)):
        share = _FAR_FROM_A_PROOF
    else:
        stalled = local.stalled(head_start(size) * (1 if role is Role.LEAD else _PATIENCE_OF_SUPPORT))
        share = _SMALL_AND_STALLED if stalled else _SMALL_AND_IMPROVING
    return share.lead if role is Role.LEAD else share.support


def floors(role: Role, local_is_slow: bool) -> Floors:
    if local_is_slow:
        return _BESIDE_A_SLOW_SEARCH
    return _FLOORS_OF_THE_LEAD if role is Role.LEAD else _FLOORS_OF_SUPPORT


def proof_can_wait(run: Run, role: Role, size: int, local: Account) -> bool:
    """Merely to build the exact search of a large model takes seconds, which schedules need more.

    But the bound on a maximum is good if there are no setups, so a wide gap is then the schedule's fault.
    """
    if role is Role.LEAD and run.objective.is_maximum and not run.model.setups:
        return False
    is_far = size > _PROVABLE_SIZE and _gap(run) > _HOPELESS_GAP
    return is_far and not local.stalled(_PATIENCE_ON_LARGE_MODELS * size)


def _gap_for_trying(role: Role, local_is_slow: bool) -> float:
    """The lead gives every small model its chance of a proof. Others do, unless they have better to do."""
    return math.inf if role is Role.LEAD or local_is_slow else _HOPELESS_GAP


def _gap(run: Run) -> float:
    """As a share of the schedule's extent; 0 while there is no schedule or no bound."""
    return 0 if run.upper is None or run.lower is None else (run.upper - run.lower) / max(_extent(run), 1)


def _extent(run: Run) -> int:
    """What a gap is measured against: lateness can be near 0 in a long schedule."""
    if run.objective.is_maximum and run.best is not None:
        return max(run.best.ends) - min(run.best.starts)
    return abs(run.upper or 0)
