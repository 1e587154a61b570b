"""The model as it would be if users' rules stated the precedences that they seem to."""

import attrs

from dueline.instances.derive import copy_of
from dueline.instances.errors import ModelError
from dueline.instances.horizon import refuse_overflow
from dueline.instances.model import Model
from dueline.propagators.user.guessing import guessed_precedences
from dueline.propagators.user.propagator import Propagator
from dueline.search.run import Run


class Guess:
    """A side run that has both the rules and the guessed precedences.

    Local search can respect precedences, and the engine sees a cycle of them at once, so schedules come
    sooner there. They are all that the real run takes from it: its bounds and proofs rest on the guess.
    """

    def __init__(self, real: Run, model: Model) -> None:
        self._real = real
        self.run = real.side_run(model)
        self.run.ceilings = real.ceilings
        self.run.hint = real.hint and attrs.evolve(real.hint, model=model)
        self.run.on_schedule = self._pass_on

    def _pass_on(self) -> None:
        if self.run.best is not None:
            self._real.offer(attrs.evolve(self.run.best, model=self._real.model))

    def catch_up(self) -> bool:
        """Take over what the real run knows. False once the guess is exhausted, or a schedule refutes it."""
        real, side = self._real, self.run
        if real.best is not None and real.upper != side.upper:
            if not side.propose(attrs.evolve(real.best, model=side.model)):
                return False
        if real.lower is not None:
            side.raise_bound(real.lower)
        return not side.closed


def guess_for(run: Run) -> Guess | None:
    """None if no rule seems to state a precedence, or a function of the user's is to take the decisions."""
    rules = [rule for rule in run.model.propagators if isinstance(rule, Propagator)]
    if callable(run.options.branching):
        return None
    arcs = [arc for rule in run.paced(rules) for arc in guessed_precedences(run.model, rule)]
    if not arcs:
        return None
    model = copy_of(run.model)
    model.precedences.extend(arcs)
    try:
        refuse_overflow(model)
    except ModelError:
        return None
    return Guess(run, model)
