"""What is tried, in turn with the usual searches, for as long as a model has no schedule."""

from librt.random import Random

from dueline.engine.meter import MICROSECOND, MILLISECOND
from dueline.instances.features import Feature, features_of
from dueline.search.local.dispatch import seamless_attempts
from dueline.search.local.lists.builder import Builder
from dueline.search.local.lists.closing import GapClosing
from dueline.search.local.scope import honours_constraints
from dueline.search.portfolio.contraction import contract_blocks
from dueline.search.portfolio.turns import Turns
from dueline.search.run import Run

_HEAD_START = 10 * MILLISECOND  # of the usual searches, which settle most small models in that time
_FEW_TASKS = 300  # for more, building those takes longer than that
_TURN = 20 * MILLISECOND
_TURNS_OF_CLOSING = 100
_SHARE_OF_THE_OTHERS = 8  # they get one part for so many


def seek_first_schedule(turns: Turns) -> None:
    run = turns.run
    if _is_settled(run) or not honours_constraints(run.model):
        return
    features = features_of(run.model)
    if not features.isdisjoint((Feature.TIME_LINKS, Feature.NO_IDLE)) and run.model.size <= _FEW_TASKS:
        turns.take(turns.work + _HEAD_START)
    if Feature.TIME_LINKS in features and not _is_settled(run):
        contract_blocks(run)
    if Feature.NO_IDLE in features and not _is_settled(run):
        _close_gaps(turns)


def _is_settled(run: Run) -> bool:
    return run.closed or run.best is not None


def _close_gaps(turns: Turns) -> None:
    run = turns.run
    builder = Builder(run)
    next(seamless_attempts(run, builder, 1))
    search = GapClosing(builder, Random(run.options.seed % 2**63))
    for _ in range(_TURNS_OF_CLOSING):
        if search.advance(1000 * _TURN // MICROSECOND):
            run.offer(builder.schedule())
        if _is_settled(run):
            return
        run.limits.check()
        turns.take(turns.work + _TURN // _SHARE_OF_THE_OTHERS)
