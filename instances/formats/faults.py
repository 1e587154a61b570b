"""Error messages of one shape: the file, the place in it, then the cause and the remedy."""

from collections.abc import Iterable, Iterator
from contextlib import contextmanager

from dueline.instances.errors import InputError, ModelError
from dueline.instances.phrases import quoted

_LONGEST_LIST = 8


def fault(place: str, cause: str) -> InputError:
    return InputError(f"{place}: {cause}")


@contextmanager
def located(place: str) -> Iterator[None]:
    """Report the model's own refusals as faults at this place in the file."""
    try:
        yield
    except ModelError as error:
        raise fault(place, str(error)) from None


def listed(values: Iterable[object]) -> str:
    """The first few values, quoted, and a count of the rest."""
    items = list(values)
    more = f" and {len(items) - _LONGEST_LIST} more" if len(items) > _LONGEST_LIST else ""
    return ", ".join(map(quoted, items[:_LONGEST_LIST])) + more
