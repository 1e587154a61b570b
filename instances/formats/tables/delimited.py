"""CSV and its kin: finding the separator, and splitting the text."""

import csv
import io
import re
from collections.abc import Sequence
from contextlib import suppress
from itertools import islice

from dueline.instances.errors import InputError
from dueline.instances.formats.faults import fault
from dueline.instances.formats.source import Source
from dueline.instances.formats.tables.headers import Vocabulary
from dueline.instances.formats.tables.sheets import Sheet
from dueline.instances.formats.tables.table import HEADER_REACH, choices_for, find_header
from dueline.instances.phrases import quoted

_DELIMITERS = (",", ";", "\t", "|", " ")
_NAMED = {"tab": "\t", "\\t": "\t", "space": " ", "comma": ",", "semicolon": ";"}
_SEP_LINE = re.compile(r'"?sep=(.)"?[^\n]*', re.IGNORECASE)
_SAMPLE = 1 << 16


def delimiter_of(source: Source, vocabulary: Vocabulary) -> str | None:
    """The separator that is stated, or else under which a header shows best; None if none shows."""
    if given := source.options.get("delimiter"):
        delimiter = _NAMED.get(given, given)
        if len(delimiter) != 1 or delimiter in '"\r\n':
            raise InputError(f"--delimiter is one character, or tab or space; not {quoted(given)}")
        return delimiter
    if (stated := _SEP_LINE.match(source.text)) and stated[1] != '"':
        return stated[1]
    choices = choices_for(source, vocabulary)
    scores = {}
    for delimiter in _DELIMITERS:
        rows = top_rows(source.text, delimiter)
        header = find_header(rows, vocabulary, choices)
        # Any sentence about "time" would pass for a header with spaces between its words.
        if header and (delimiter != " " or 2 * header.score > len(rows[header.row])):
            scores[delimiter] = (header.score, len(rows[header.row]) > 1)
    return max(scores, key=scores.__getitem__, default=None)


def top_rows(text: str, delimiter: str) -> list[list[str]]:
    if delimiter == " ":
        return _words(text[:_SAMPLE])[:HEADER_REACH]
    rows: list[list[str]] = []
    with suppress(csv.Error):
        reader = csv.reader(io.StringIO(text[:_SAMPLE]), delimiter=delimiter, skipinitialspace=True)
        rows.extend(islice(reader, HEADER_REACH))
    return rows


def _words(text: str) -> list[list[str]]:
    return [line.split() for line in re.sub(r"(?m)(?:^|\s)#(?: .*)?$|^#.*", _same_lines, text).split("\n")]


def _same_lines(comment: re.Match[str]) -> str:
    return "\n" * comment[0].count("\n")


def read_sheet(source: Source, delimiter: str | None) -> Sheet:
    """The rows of the file. Without a `delimiter`, the commonest one is taken."""
    text = source.text
    if stated := _SEP_LINE.match(text):
        text = text[stated.end() :]
    if delimiter is None:
        top = text[:_SAMPLE].split("\n")
        counts = {mark: sum(mark in line for line in top) for mark in ("\t", ";", "|", ",")}
        delimiter = max(counts, key=counts.__getitem__) if any(counts.values()) else " "
    if delimiter == " ":
        rows = _words(text)
        _check_count(source, rows)
        return Sheet(source.name, rows, range(1, len(rows) + 1), decimal_point=True)
    if '" ' in text:
        text = re.sub(rf'(?m)" +$|(?<=[^"{re.escape(delimiter)}\n])" +(?={re.escape(delimiter)})', '"', text)
    return Sheet(source.name, *_split(source, text, delimiter), decimal_point=delimiter in ",|")


def _split(source: Source, text: str, delimiter: str) -> tuple[list[list[str]], Sequence[int]]:
    reader = csv.reader(io.StringIO(text), delimiter=delimiter, skipinitialspace=True, strict=True)
    rows, lines = [], [1]
    try:
        for row in reader:
            rows.append(row)
            lines.append(reader.line_num + 1)
    except csv.Error as error:
        cause = f"{error}; a quoted cell must end in a quote, and double any quote inside it"
        raise fault(source.line(lines[-1]), cause) from None
    return rows, lines


def _check_count(source: Source, rows: list[list[str]]) -> None:
    """Text files often put the number of jobs above the header."""
    filled = list(filter(None, rows))
    if len(filled) > 1 and len(filled[0]) == 1 < len(filled[1]) and filled[0][0].isdecimal():
        count, found = filled[0][0], len(filled) - 2
        if count != str(found):
            place = source.line(rows.index(filled[0]) + 1)
            raise fault(place, f"this announces {quoted(count)} jobs, but there are {found}")
