"""The description of an algorithm that users can ask for by name."""

from collections.abc import Callable, Mapping
from enum import Enum, StrEnum, auto

import attrs

from dueline.instances.model import Model
from dueline.search.presolve import lowered, presolved
from dueline.search.run import Run


class Promise(StrEnum):
    EXACT = "exact"
    ERROR_BOUND = "error bound"
    NOTHING = "nothing"


class Form(Enum):
    STATED = auto()
    LOWERED = auto()  # with conveniences turned into plain constraints; `refusal` is asked about this too
    CORE = auto()  # and then simplified


def _never(model: Model) -> bool:
    return False


@attrs.frozen(kw_only=True)
class Algorithm:
    """`problem` is its class in three-field notation, and `refusal` names the condition a model fails.

    `solve` is called only on models that have tasks and pass `refusal`. `auto` hands a model over if it
    passes and `preferred` holds, and goes on with the engine if the run is still open afterwards.
    `parameters` are the settings it reads, with their defaults.
    `reads` says in which form it is given the model.
    """

    name: str
    summary: str
    problem: str
    promise: Promise
    refusal: Callable[[Model], str | None]
    solve: Callable[[Run], None]
    preferred: Callable[[Model], bool] = _never
    parameters: Mapping[str, float] = attrs.field(factory=dict)
    takes_branching: bool = False
    reads: Form = Form.LOWERED

    def refuses(self, model: Model) -> str | None:
        """The `refusal` of a model as the user has stated it."""
        return self.refusal(lowered(model) if self.reads is Form.LOWERED else model)

    def applied(self, solve: Callable[[Run], None]) -> Callable[[Run], None]:
        """`solve`, for a run on a model as the user has stated it."""
        return solve if self.reads is Form.STATED else presolved(solve, simplify=self.reads is Form.CORE)
