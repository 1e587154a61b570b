"""The errors Dueline raises."""


class DuelineError(Exception):
    """The base of every error that Dueline raises on purpose."""


class ModelError(DuelineError, ValueError):
    """A mistake in a model or in the arguments of a call."""


class DroppedTaskError(ModelError):
    """A task was asked for in a part of its model that leaves it out."""


class UnboundedError(ModelError):
    """An objective that has no least value."""

    def __str__(self) -> str:
        objective, task = self.args
        return (
            f"the objective {objective} has no least value: it keeps falling as task {task!r} is put off; "
            "give that a deadline, or bound it by a constraint"
        )


class InputError(DuelineError, ValueError):
    """A file that cannot be read or written. The message names the file, the place and the cause."""


class UnsupportedError(DuelineError, ValueError):
    """An algorithm was asked to solve a model outside its class."""


class RuleError(DuelineError):
    """A user's propagator or branching misbehaved. The message names it."""


class NoFixpointError(RuleError):
    """A user's propagator kept moving a bound, so the search could neither go on nor conclude."""


class InternalError(DuelineError):
    """The checker refused the solver's answer. This is a bug in Dueline; the answer is withheld."""
