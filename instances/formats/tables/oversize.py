"""Refusing a table with too many rows before it is loaded. Rows are counted in the bytes, and never split."""

import codecs
import io
import re
from collections.abc import Callable, Iterable, Iterator
from itertools import chain, takewhile

import numpy

from dueline.instances.errors import InputError
from dueline.instances.formats import limits
from dueline.instances.formats.encodings import wide_encoding
from dueline.instances.formats.source import Source
from dueline.instances.formats.tables.delimited import delimiter_of, top_rows
from dueline.instances.formats.tables.headers import Vocabulary
from dueline.instances.formats.tables.table import choices_for, find_header, too_many_rows
from dueline.instances.formats.text.layouts import captioned_layout

_IS_ALNUM = numpy.array([bytes([byte]).isalnum() for byte in range(256)])
_NOT_QUOTES_OR_ENDS = bytes(set(range(256)) - set(b'"\r\n'))
_COMMENT = re.compile(rb'([\r\n])"?#(?![0-9])[^\r\n]*')


def refuse_oversize(
    source: Source, vocabulary: Vocabulary, format_of: Callable[[Source], str | None]
) -> None:
    """The count errs on the low side; a table that passes here is counted again once it is split."""
    blocks = _whole_lines(_narrow(source.blocks()))
    first = next(blocks, b"")
    sample = Source(io.BytesIO(first), source.options | {"encoding": None})
    sample.suffix = source.suffix
    try:
        above = _rows_above_data(sample, vocabulary) if format_of(sample) in (None, "csv") else None
    except InputError:  # reading the whole file will say it better
        return
    if above is None:
        return
    count = -above
    for rows in _filled_rows(chain([first], blocks)):
        count += rows
        if count > limits.MAX_TASKS:
            raise too_many_rows(source.name)


def _narrow(blocks: Iterator[bytes]) -> Iterator[bytes]:
    """The same text in an encoding in which digits, quotes and line ends are single bytes."""
    first = next(blocks, b"")
    blocks, encoding = chain([first], blocks), wide_encoding(first)
    return map(str.encode, codecs.iterdecode(blocks, encoding, "replace")) if encoding else blocks


def _whole_lines(blocks: Iterable[bytes]) -> Iterator[bytes]:
    rest = b""
    for block in blocks:
        if end := 1 + block.rfind(b"\n" if b"\n" in block else b"\r"):
            yield rest + block[:end]
            rest = block[end:]
        else:
            rest = rest[-len(block) :] + block  # a line this long is no row, so it need not be kept whole
    yield rest + b"\n"


def _rows_above_data(sample: Source, vocabulary: Vocabulary) -> int | None:
    """How many of the rows counted are the header or above it; None if the file may be no table."""
    delimiter = delimiter_of(sample, vocabulary)
    if delimiter in (None, " ") and captioned_layout(sample.text):
        return None
    rows = top_rows(sample.text, delimiter) if delimiter else []
    header = find_header(rows, vocabulary, choices_for(sample, vocabulary))
    if header is None:
        return 0 if sample.suffix in (".csv", ".tsv") or sample.options.get("format") else None
    above = takewhile(
        lambda at: at <= header.row or not re.search(r"\d", "".join(rows[at])), range(len(rows))
    )
    return sum(bool(re.match(r"(?s)(?!#\D).*[0-9A-Za-z]", "".join(rows[at]))) for at in above)


def _filled_rows(blocks: Iterable[bytes]) -> Iterator[int]:
    """For each block, its rows with a letter or a digit, which empty rows and rulings lack."""
    in_quotes = False
    for block in blocks:
        if b"#" in block:
            block = _COMMENT.sub(rb"\1", b"\n" + block)
        text = numpy.frombuffer(block, numpy.uint8)
        ends = numpy.flatnonzero(text == ord("\n" if b"\n" in block else "\r"))
        if in_quotes or _has_open_quotes(block):  # a line end inside quotes ends no row
            quotes = numpy.flatnonzero(text == ord('"'))
            ends = ends[numpy.searchsorted(quotes, ends) % 2 == in_quotes]
            in_quotes ^= len(quotes) % 2 == 1
        starts = numpy.append(0, ends + 1)[:-1]
        if _IS_ALNUM[text[starts + (text[starts] == ord('"'))]].all():  # as in most blocks
            yield len(starts)
        else:
            yield int(numpy.logical_or.reduceat(_IS_ALNUM[text[: ends[-1] + 1]], starts).sum())


def _has_open_quotes(block: bytes) -> bool:
    marks = block.translate(None, _NOT_QUOTES_OR_ENDS) if b'"' in block else b""
    return 2 * marks.count(b'""') != marks.count(b'"')
