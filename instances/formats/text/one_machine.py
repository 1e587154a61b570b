"""Readers of one-machine instances: unlabelled columns, and OR-Library's weighted tardiness sets."""

import re

from dueline.instances.columns import single_machine
from dueline.instances.entities import Objective
from dueline.instances.formats.source import settings_in
from dueline.instances.formats.text.lines import Lines, is_number
from dueline.instances.model import Model
from dueline.instances.values import MAX_VALUE

_ANSWER_LABEL = re.compile(r"(?:carl|schr|cmax|opt)\w*:", re.IGNORECASE)
_SET_SIZE = 125
_HEAVIEST_WEIGHT = 10


def read_columns(lines: Lines) -> list[Model]:
    """Blocks of an optional label, an optional count, and a line for each job.

    Course material puts known answers between the blocks, under labels such as `carl:`; they are skipped.
    """
    blocks = []
    while not lines.done:
        label = lines.rows[lines.at] if lines.at_words else []
        captions = lines.skip_words()
        if label and len(captions[-1].split()) == 1:
            label = captions[-1:]
        if blocks and len(label) == 1 and _ANSWER_LABEL.fullmatch(label[0]):
            while not lines.done and not lines.at_words:
                lines.at += 1
        elif blocks and len(label) != 1:
            raise lines.fault("expected a job, or the one-word label of the next instance")
        else:
            blocks.append((label[0].rstrip(":") if len(label) == 1 else None, _block(lines)))
    if not blocks:
        raise lines.fault("there are no jobs")
    for name, model in blocks:
        model.name = name or lines.source.stem
    return [model for _, model in blocks]


def _block(lines: Lines) -> Model:
    head = lines.take("the jobs")
    start = end = lines.at
    rows = lines.rows
    while end < len(rows) and (rows[end][0].isdecimal() or is_number(rows[end][0])):
        end += 1
    given = lines.source.options.get("columns") or settings_in(lines.source.text).get("columns")
    width = len(rows[start]) if start < end else None
    # The second number of a header should be the number of columns, but files in circulation get it wrong.
    counted = len(head) <= 2 and (len(head) != width or not given)
    size = lines.integer(head[0], "the number of jobs") if counted else None
    lines.check_size(size or 0)
    start -= not counted
    names = _column_names(lines, given, rows[start:end])
    for lines.at in range(start + 1, end + 1):
        if len(rows[lines.at - 1]) != len(names):
            found = len(rows[lines.at - 1])
            raise lines.fault(f"expected {len(names)} numbers ({' '.join(names)}), but found {found}")
    if size is not None and size != end - start:
        cause = f"the header announces {size} jobs, but there are {end - start}; is the file whole?"
        raise lines.fault(cause, cut=True)
    return _model(lines, names, start, end)


def _column_names(lines: Lines, given: object, rows: list[list[str]]) -> list[str]:
    if given:
        return given.split(",") if isinstance(given, str) else list(given)
    numbered = all(len(row) == 4 and row[0] == str(number) for number, row in enumerate(rows, 1))
    return ["task", "r", "p", "q"] if rows and numbered else ["r", "p", "q"]


def _model(lines: Lines, names: list[str], start: int, end: int) -> Model:
    c = {n: [int(row[k]) for row in lines.rows[start:end]] for k, n in enumerate(names)}
    due = [-q for q in c["q"]] if "q" in c else c.get("d")
    return single_machine(duration=c["p"], release=c.get("r"), due=due, weight=c.get("w"))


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
        if size and not rest:
            weights = (max(numbers[at : at + size]) for at in range(size, len(numbers), 3 * size))
            if max(weights) <= _HEAVIEST_WEIGHT:
                return size
    raise lines.fault(
        f"{len(numbers)} numbers are not {_SET_SIZE} instances with weights up to {_HEAVIEST_WEIGHT}, "
        "nor one; is the file whole?",
        cut=True,
    )
