"""The unit that a workbook's number format shows beside a number, as `0.0 "h"` does."""

import re
from functools import lru_cache

from dueline.instances.formats.tables.numbers import UNIT_NAMES

_TOKEN = re.compile(r'"([^"]*)"|\\(.)|\[\$([^\]-]*)[^\]]*\]|\[[^\]]*\]|[_*].|(general|[0#?]|e[-+])|(.)', re.I)
_DIGITS = "\0"
_PUNCTUATION = " \xa0.,()[]+-"


@lru_cache(maxsize=1024)
def shown_unit(number_format: str) -> str:
    """A unit of time by its short name; any other words as they stand; empty if only a number shows."""
    words = {_words(section) for section in _sections(number_format) if _DIGITS in section}
    return " or ".join(sorted({UNIT_NAMES.get(word.casefold(), word) for word in words} - {""}))


def _sections(number_format: str) -> list[str]:
    """What is shown for positive numbers, negative ones and so on, with `_DIGITS` where the number goes."""
    sections = [""]
    for quoted, escaped, symbol, digit, plain in _TOKEN.findall(number_format):
        if plain == ";":
            sections.append("")
        else:
            sections[-1] += _DIGITS if digit else quoted + escaped + symbol + plain
    return sections


def _words(section: str) -> str:
    """Words among the digits, as in 1h30, are no unit of the number; they are given with their place."""
    text = re.sub(f"{_DIGITS}[{_DIGITS}., /]*(?<={_DIGITS})", _DIGITS, section).replace("(s)", "s")
    if text.count(_DIGITS) > 1:
        return text.replace(_DIGITS, "0").strip()
    return text.replace(_DIGITS, " ").strip(_PUNCTUATION)
