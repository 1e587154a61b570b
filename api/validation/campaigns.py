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
from dueline.instances.errors import NoFixpointError, RuleError, UnsupportedError
from dueline.instances.model import Model
from dueline.instances.values import integer
from dueline.validation.cases import draw_case
from dueline.validation.shrinking import shrink
from dueline.validation.trials import AddRules, Trial, draw_trial
from dueline.validation.verdicts import Comparison, Verdict

_MOST_SHRUNK = 20
_SHRINKING_EFFORT = 10_000  # the tasks of all the models tried; a large one may take the whole time limit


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
        """One disagreement decides. Agreement needs a model that agreed, and a campaign run to its end."""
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
    first = integer(seed, "seed")
    given = algorithm_named(algorithm) if algorithm else None
    tester = _Tester(add_rules is not None, None if folder is None else Path(folder), stop)
    try:
        for number in range(first, first + integer(count, "count", 0)):
            case, random = draw_case(number, kind, given), Random(f"trial {number}")
            tester.test(number, draw_trial(case, random, time_limit, algorithm or None, add_rules))
            if on_progress is not None:
                on_progress(tester.summary)
    except KeyboardInterrupt:
        tester.summary.interrupted = True
    return tester.summary


class _ShrunkEnough(Exception):
    pass


@attrs.frozen
class _Tester:
    """Runs trials, keeps their tally, and follows up those that disagree."""

    users_rules: bool
    folder: Path | None
    stop: Signal | None
    summary: Summary = attrs.field(factory=Summary)

    def test(self, seed: int, trial: Trial) -> None:
        comparison = self.compare(trial)
        self.summary.algorithms[trial.settings["algorithm"]] += 1
        if comparison.verdict is Verdict.AGREE:
            self.summary.agreed += 1
        elif comparison.verdict is Verdict.INCONCLUSIVE:
            self.summary.doubts[comparison.reason] += 1
        elif len(self.summary.disagreements) < _MOST_SHRUNK:
            self.follow_up(seed, trial, comparison.reason)
        else:
            self.summary.disagreements.append(Disagreement(seed, comparison.reason, trial.whole_model()))

    def compare(self, trial: Trial) -> Comparison:
        try:
            comparison = trial.run(self.stop)
        except UnsupportedError as error:
            return Comparison(Verdict.INCONCLUSIVE, str(error))
        except RuleError as error:
            if self.users_rules:
                raise RuleError(f"{error} (on the random model {trial.model.name})") from error
            if isinstance(error, NoFixpointError):
                return Comparison(
                    Verdict.INCONCLUSIVE, "a sample rule closes a cycle and reaches no fixpoint"
                )
            return Comparison(Verdict.DISAGREE, f"Dueline failed: {error}")  # the sample rules are sound
        if comparison.interrupted:
            raise KeyboardInterrupt  # a solver caught it, or was asked to stop
        return comparison

    def follow_up(self, seed: int, trial: Trial, reason: str) -> None:
        """Shrink the model and save it; as far as it has been shrunk, if that is cut short."""
        effort = 0

        def fails(model: Model) -> bool:
            nonlocal trial, reason, effort
            effort += model.size
            if effort > _SHRINKING_EFFORT:
                raise _ShrunkEnough
            candidate = attrs.evolve(trial, model=model)
            with contextlib.suppress(LookupError, ValueError):  # a user's rule may need what was dropped
                outcome = self.compare(candidate)
                if outcome.verdict is Verdict.DISAGREE:
                    trial, reason = candidate, outcome.reason
            return trial is candidate

        try:
            with contextlib.suppress(_ShrunkEnough):
                shrink(trial.model, fails)
        finally:
            path = None if self.folder is None else trial.save(self.folder)
            self.summary.disagreements.append(Disagreement(seed, reason, trial.whole_model(), path))
