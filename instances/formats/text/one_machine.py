"""Readers of one-machine instances: unlabelled columns, and OR-Library's weighted tardiness sets."""

import re
from collections.abc import Sequence
from itertools import accumulate

from dueline.instances.columns import single_machine
from dueline.instances.errors import InputError
from dueline.instances.formats.source import Context, settings_in
from dueline.instances.formats.tables.headers import column_choices
from dueline.instances.formats.tables.orders import model_of
from dueline.instances.formats.tables.sheets import Sheet
from dueline.instances.formats.tables.table import Table
from dueline.instances.formats.text.lines import LayoutError, Lines, is_number
from dueline.instances.model import Model
from dueline.instances.objectives import Objective
from dueline.instances.values import MAX_VALUE

_ANSWER_LABEL = re.compile(r"(?:carl|schr|cmax|opt)\w*:", re.IGNORECASE)
_HABIT = ("release", "duration", "tail")
_SET_SIZE = 125
_HEAVIEST_WEIGHT = 10


def read_columns(lines: Lines) -> list[Model]:
    """Blocks of an optional label, an optional count, and a line for each job.

    Course material puts known answers between the blocks, under labels such as `carl:`; they are skipped.
    """
    given = lines.source.options.get("columns") or settings_in(lines.source.text).get("columns")
    roles = column_choices(given).by_position
    models: list[Model] = []
    while not models or not lines.done:
        caption = (lines.skip_words() or [""])[-1]
        is_answer = _ANSWER_LABEL.match(caption) is not None
        is_label = caption != "" and " " not in caption and not is_answer
        if models and is_answer:
            lines.at = _end_of_numbers(lines)
        elif models and not is_label:
            raise lines.fault("expected a job, or the one-word label of the next instance")
        else:
            models.append(_block(lines, roles, under_header=" " in caption and not is_answer))
            models[-1].name = caption.rstrip(":") if is_label else lines.source.stem
    return models


def _end_of_numbers(lines: Lines) -> int:
    rows = lines.rows
    words = (
        at for at in range(lines.at, len(rows)) if not (rows[at][0].isdecimal() or is_number(rows[at][0]))
    )
    return next(words, len(rows))


def _block(lines: Lines, roles: Sequence[str] | None, *, under_header: bool) -> Model:
    head = lines.take("the jobs")
    start, end = lines.at, _end_of_numbers(lines)
    width = len(lines.rows[start]) if start < end else None
    size = None
    if _is_count(lines, head, end - start, roles):
        size = lines.integer(head[0], "the number of jobs")
        lines.check_size(size)
    elif under_header and roles is None:
        place = lines.source.line(lines.numbers[start - 2])
        raise LayoutError(f"{place}: this header names no duration; use --columns HEADER=duration", end)
    else:
        start -= 1
    model = _jobs(lines, roles, start, end)
    if size is not None and size != model.size:
        if not lines.done and lines.at_words and len(lines.rows[end]) == width:
            lines.integers(f"job {model.size + 1} of {size}")
        raise lines.fault(f"the header announces {size} jobs, but there are {model.size}", cut=True)
    return model


def _is_count(lines: Lines, head: list[str], jobs: int, roles: Sequence[str] | None) -> bool:
    """A header is `jobs` or `jobs columns`. Files in circulation get the second number wrong."""
    if len(head) > 2 or roles is None or len(head) != len(roles):
        return len(head) <= 2
    if head[1:] not in ([], ["2"]):
        return False
    is_count = head[0] == str(jobs)
    if not is_count or "columns" not in settings_in(lines.source.text):
        lines.source.notes.append(f"the first line read as {'the number of jobs' if is_count else 'a job'}")
    return is_count


def _jobs(lines: Lines, given: Sequence[str] | None, start: int, end: int) -> Model:
    rows = lines.rows[start:end]
    numbered = bool(rows) and all(len(row) == 4 and row[0] == str(k) for k, row in enumerate(rows, 1))
    roles = given or (("task", *_HABIT) if numbered else _HABIT)
    if set(map(len, rows)) - {len(roles)}:
        lines.at = next(at for at, row in enumerate(rows, start + 1) if len(row) != len(roles))
        found = len(lines.rows[lines.at - 1])
        raise lines.fault(f"expected {len(roles)} numbers ({', '.join(roles)}), but found {found}")
    lines.at = end
    context = Context(lines.source.name, lines.source.options)
    sheet = Sheet(context.name, rows, lines.numbers[start:end], decimal_point=";" not in lines.source.text)
    try:
        model = model_of(context, Table.of_roles(sheet, roles), {})
    except InputError as error:
        raise LayoutError(str(error), end - 1) from None
    if given is None:
        context.notes.append(
            "unlabelled columns read as r p q (release, duration, tail); if not, use --columns"
        )
    model.notes = context.notes
    return model


def read_weighted_tardiness(lines: Lines) -> list[Model]:
    """All durations, then all weights, then all due dates: for 125 instances in a row, or for one."""
    numbers: list[int] = []
    while not lines.done:
        numbers += lines.integers("the durations, weights and due dates", minimum=-MAX_VALUE)
    size = _jobs_per_instance(lines, numbers)
    models = []
    for at in range(0, len(numbers), 3 * size):
        durations, weights, dues = (numbers[at + k * size : at + (k + 1) * size] for k in range(3))
        models.append(single_machine(duration=durations, weight=weights, due=dues))
        models[-1].name = lines.source.stem
        models[-1].minimize(Objective.TARDINESS)
    return models


def _jobs_per_instance(lines: Lines, numbers: list[int]) -> int:
    """No header gives the size. In a file cut short, due dates would fall where weights are expected."""
    if (
        len(lines.rows) == 3
        and len(set(map(len, lines.rows))) == 1
        and "format" in settings_in(lines.source.text)
    ):
        return len(numbers) // 3
    for instances in (_SET_SIZE, 1):
        size, rest = divmod(len(numbers), 3 * instances)
        # One cut in three leaves a multiple of 3, so a lone instance must show its parts by its lines.
        if size and not rest and (instances > 1 or {size, 2 * size} <= set(accumulate(map(len, lines.rows)))):
            weights = (max(numbers[at : at + size]) for at in range(size, len(numbers), 3 * size))
            if max(weights) <= _HEAVIEST_WEIGHT:
                return size
    raise lines.fault(
        f"{len(numbers)} numbers are not {_SET_SIZE} instances with weights up to {_HEAVIEST_WEIGHT}, "
        "nor one; is the file whole?",
        cut=True,
    )
