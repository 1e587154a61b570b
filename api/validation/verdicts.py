"""What two results for one model say about each other."""

from enum import StrEnum

import attrs

from dueline.engine.limits import StopCause
from dueline.instances.result import Result, Status
from dueline.search.algorithm import Promise


class Verdict(StrEnum):
    """The outcome of a comparison. Only finished runs can agree."""

    AGREE = "agree"
    DISAGREE = "disagree"
    INCONCLUSIVE = "inconclusive"


@attrs.frozen
class Comparison:
    """A verdict, its reason in words, and each side's result; None for a side that gave none."""

    verdict: Verdict
    reason: str
    engine: Result | None = attrs.field(default=None, repr=False)
    reference: Result | None = attrs.field(default=None, repr=False)

    @property
    def interrupted(self) -> bool:
        """Whether Ctrl-C or the `stop` event cut it short."""
        causes = (StopCause.INTERRUPT, StopCause.REQUEST)
        return any(side is not None and side.stopped_by in causes for side in (self.engine, self.reference))

    def __str__(self) -> str:
        return f"{self.verdict}: {self.reason}"


def is_proved(result: Result) -> bool:
    return result.status in (Status.OPTIMAL, Status.INFEASIBLE)


def refutation(claim: Result, witness: Result, claimant: str, finder: str) -> str | None:
    """How the checked schedule of one result proves the other wrong, if it does."""
    if witness.objective is None:
        return None
    found = f"but {finder} found a schedule of {_value(witness)}"
    if claim.status is Status.INFEASIBLE:
        return f"{claimant} says there is no schedule, {found}"
    if claim.status is Status.OPTIMAL and witness.objectives < claim.objectives:
        return f"{claimant} says {_value(claim)} is optimal, {found}"
    if claim.bound is not None and witness.objective < claim.bound:
        return f"{claimant} says no schedule beats {claim.bound}, {found}"
    excess = 0 if claim.objective is None else claim.objective - witness.objective
    if claim.guarantee is not None and excess > claim.guarantee:
        return f"{claimant} says {claim.objective} is within {claim.guarantee} of the optimum, {found}"
    return None


def consistent_verdict(engine: Result, reference: Result, promise: Promise) -> tuple[Verdict, str]:
    """The verdict on two results of which neither refutes the other."""
    if engine.stopped_by is None and not is_proved(engine):
        if promise is Promise.EXACT:
            return Verdict.DISAGREE, f"{engine.algorithm} is exact, but ended without a proof"
        if promise is Promise.ERROR_BOUND and engine.guarantee is None:
            return Verdict.DISAGREE, f"{engine.algorithm} promises an error bound, but gave none"
    for name, side in ((f"Dueline's {engine.algorithm}", engine), ("CP-SAT", reference)):
        if side.stopped_by is not None and not is_proved(side):
            return Verdict.INCONCLUSIVE, f"{name} was stopped ({side.stopped_by}); the bounds are consistent"
    if engine.status is Status.INFEASIBLE:
        return Verdict.AGREE, "both prove that there is no schedule"
    if engine.status is Status.OPTIMAL:
        return Verdict.AGREE, f"both prove that {_value(engine)} is optimal"
    if engine.schedule is None:
        return Verdict.INCONCLUSIVE, f"{engine.algorithm} is not exact, and found no schedule"
    return (
        Verdict.AGREE,
        f"{engine.algorithm} keeps its promise with {_value(engine)} against {reference.objective}",
    )


def _value(result: Result) -> str:
    pairs = zip(result.model.objectives, result.objectives, strict=True)
    return " then ".join(f"{objective} {value}" for objective, value in pairs)
