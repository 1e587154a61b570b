"""Values and lists of names, as messages give them."""

from collections.abc import Iterable, Sequence
from itertools import islice

from dueline.instances.entities import TaskTable

_LONGEST_QUOTE = 60
_MOST_COMPARED = 10_000
MOST_NAMES = 12


def quoted(value: object) -> str:
    """A value from a file, fit for a message: on one line, short, and without control characters."""
    text = repr(value)
    return text if len(text) <= _LONGEST_QUOTE else f"{text[:_LONGEST_QUOTE]}..."


def suggestion(word: str, known: Iterable[str]) -> str:
    """A remark naming the known word that this one may be a misspelling of; empty if there is none."""
    from difflib import get_close_matches

    close = get_close_matches(word[:_LONGEST_QUOTE], list(islice(known, _MOST_COMPARED)), n=1, cutoff=0.75)
    return f" (did you mean {close[0]!r}?)" if close else ""


def listed(words: Sequence[str]) -> str:
    """As in "A, C and F". A long list is cut short."""
    if len(words) > MOST_NAMES:
        words = [*words[: MOST_NAMES - 2], f"{len(words) - MOST_NAMES + 2:,} more"]
    return f"{', '.join(words[:-1])} and {words[-1]}" if len(words) > 1 else "".join(words)


def named(model: TaskTable, tasks: Iterable[int]) -> str:
    return listed([model.names[task] for task in sorted(tasks)])
