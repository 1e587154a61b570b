"""Error messages of one shape: the file, the place in it, then the cause and the remedy."""

from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from itertools import islice

from dueline.instances.errors import InputError, ModelError

_LONGEST_QUOTE = 60
_LONGEST_LIST = 8
_MOST_COMPARED = 10_000


def fault(place: str, cause: str) -> InputError:
    return InputError(f"{place}: {cause}")


@contextmanager
def located(place: str) -> Iterator[None]:
    """Report the model's own refusals as faults at this place in the file."""
    try:
        yield
    except ModelError as error:
        raise fault(place, str(error)) from None


def quoted(value: object) -> str:
    """A value from a file, fit for a message: on one line, short, and without control characters."""
    text = repr(value)
    return text if len(text) <= _LONGEST_QUOTE else f"{text[:_LONGEST_QUOTE]}..."


def listed(values: Iterable[object]) -> str:
    """The first few values, quoted, and a count of the rest."""
    items = list(values)
    more = f" and {len(items) - _LONGEST_LIST} more" if len(items) > _LONGEST_LIST else ""
    return ", ".join(map(quoted, items[:_LONGEST_LIST])) + more


def suggestion(word: str, known: Iterable[str]) -> str:
    """A remark naming the known word that this one may be a misspelling of; empty if there is none."""
    from difflib import get_close_matches

    close = get_close_matches(word[:_LONGEST_QUOTE], list(islice(known, _MOST_COMPARED)), n=1, cutoff=0.75)
    return f" (did you mean {close[0]!r}?)" if close else ""
