"""The refusal of a model by a plain function, worded as `solve` words it."""

from dueline.instances.errors import UnsupportedError


def unsupported(refusal: str, problem: str) -> UnsupportedError:
    return UnsupportedError(f"this applies to {problem} only: {refusal}")


def require(refusal: str | None, problem: str) -> None:
    """Raise `UnsupportedError` if there is a reason why the model is not an instance of `problem`."""
    if refusal is not None:
        raise unsupported(refusal, problem)
