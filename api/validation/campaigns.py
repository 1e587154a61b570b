"""`campaign`: cross-validation over many random models."""

import contextlib
import os
from collections import Counter
from collections.abc import Callable
from pathlib import Path
from random import Random

import attrs

from dueline.catalog import algorithm_named
from dueline.engine.limits import Signal
from dueline.instances.errors import DuelineError, RuleError, UnsupportedError
from dueline.instances.model import Model
from dueline.instances.random_models import random_model
from dueline.instances.values import integer
from dueline.validation.shrinking import shrink
from dueline.validation.trials import AddRules, Trial, draw_trial
from dueline.validation.verdicts import Comparison, Verdict

_TINY_CHANCE = 0.3
_MOST_SHRUNK = 20


@attrs.frozen
class Disagreement:
    """A campaign of one model with this `seed` finds it again.

    `model` is the smallest that shows it, and `reason` is for that one. It is saved at `path`, beside a
    script of the same name that runs it with the same rules and settings.
    """

    seed: int
    reason: str
    model: Model
    path: Path | None = None

    def __str__(self) -> str:
        return f"seed {self.seed}: {self.reason}" + (f"; saved as {self.path}" if self.path else "")


@attrs.define
class Summary:
    """The tally of a campaign. `doubts` counts inconclusive runs by reason, `algorithms` all by name."""

    agreed: int = 0
    disagreements: list[Disagreement] = attrs.field(factory=list)
    doubts: Counter[str] = attrs.field(factory=Counter)
    algorithms: Counter[str] = attrs.field(factory=Counter)
    interrupted: bool = False

    @property
    def inconclusive(self) -> int:
        return self.doubts.total()

    @property
    def count(self) -> int:
        """The models compared so far."""
        return self.agreed + self.inconclusive + len(self.disagreements)

    @property
    def verdict(self) -> Verdict:
        """ "disagree" if any model did; otherwise "agree" if some did and the campaign ran to its end."""
        if self.disagreements:
            return Verdict.DISAGREE
        return Verdict.AGREE if self.agreed and not self.interrupted else Verdict.INCONCLUSIVE

    def __str__(self) -> str:
        tally = (
            f"{self.agreed:,} agree, {len(self.disagreements):,} disagree, {self.inconclusive:,} inconclusive"
        )
        lines = [f"{self.count:,} models{' before the interruption' if self.interrupted else ''}: {tally}"]
        lines += [f"  {disagreement}" for disagreement in self.disagreements]
        lines += [f"  {count:,} inconclusive: {reason}" for reason, count in self.doubts.most_common(5)]
        return "\n".join(lines)


def campaign(
    count: int,
    seed: int = 0,
    *,
    time_limit: float | None = 1.0,
    kind: str | None = None,
    algorithm: str | None = None,
    add_rules: AddRules | None = None,
    folder: str | os.PathLike[str] | None = None,
    on_progress: Callable[[Summary], object] | None = None,
    stop: Signal | None = None,
) -> Summary:
    """Cross-validate the `count` random models from `seed` on, each with `time_limit` seconds a side.

    The `kind` of model, the `algorithm`, the built-in rules in use and the solver's seed all vary unless
    given. `add_rules(model)` adds your rules to each model; without it, some get a sample rule. The first
    twenty disagreements are shrunk, and saved in `folder` if one is given. `on_progress` gets the summary
    after each model. Ctrl-C or the `stop` event ends the campaign early.
    """
    summary, first = Summary(), integer(seed, "seed")
    algorithm_named(algorithm or "auto")
    try:
        for case in range(first, first + integer(count, "count", 0)):
            random = Random(f"trial {case}")
            model = random_model(case, kind, tiny=random.random() < _TINY_CHANCE)
            trial = draw_trial(model, random, time_limit, algorithm, add_rules)
            comparison = _compare(trial, stop, own_rules=add_rules is None)
            summary.algorithms[trial.settings["algorithm"]] += 1
            if comparison.verdict is Verdict.AGREE:
                summary.agreed += 1
            elif comparison.verdict is Verdict.INCONCLUSIVE:
                summary.doubts[comparison.reason] += 1
            else:
                summary.disagreements.append(Disagreement(case, comparison.reason, trial.whole_model()))
                if len(summary.disagreements) <= _MOST_SHRUNK:
                    summary.disagreements[-1] = _followed_up(
                        case, trial, comparison, folder, stop, add_rules is None
                    )
            if on_progress is not None:
                on_progress(summary)
    except KeyboardInterrupt:
        summary.interrupted = True
    return summary


def _compare(trial: Trial, stop: Signal | None, *, own_rules: bool) -> Comparison:
    try:
        comparison = trial.run(stop)
    except UnsupportedError as error:
        return Comparison(Verdict.INCONCLUSIVE, str(error))
    except RuleError as error:
        if not own_rules:
            raise
        return Comparison(Verdict.DISAGREE, f"Dueline failed: {error}")  # the sample rules are sound
    if comparison.interrupted:
        raise KeyboardInterrupt  # the solvers caught it, or were asked to stop
    return comparison


def _followed_up(
    case: int,
    trial: Trial,
    comparison: Comparison,
    folder: str | os.PathLike[str] | None,
    stop: Signal | None,
    own_rules: bool,
) -> Disagreement:
    """Shrink the model, and save it."""
    smallest, reason = trial, comparison.reason

    def fails(model: Model) -> bool:
        nonlocal smallest, reason
        candidate = attrs.evolve(trial, model=model)
        with contextlib.suppress(LookupError, ValueError, DuelineError):  # a rule may need what was dropped
            outcome = _compare(candidate, stop, own_rules=own_rules)
            if outcome.verdict is Verdict.DISAGREE:
                smallest, reason = candidate, outcome.reason
        return smallest is candidate

    shrink(trial.model, fails)
    return Disagreement(
        case, reason, smallest.whole_model(), None if folder is None else smallest.save(Path(folder))
    )
