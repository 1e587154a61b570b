"""Telling how text is encoded when it is not UTF-8."""

import codecs
import re

_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)
_SAMPLE = 1 << 16
_STRAY = "[\udc80-\udcff]"

# A page is likely if, decoded by it, everything beyond ASCII is of its script, and a typical word shows.
_SCRIPTS = (
    ("cp932", "\u2010-\u9fff\uff01-\uff9f", "[\u3041-\u30ff]{2}"),
    ("cp1251", "\u0400-\u0491\xa0-\xbb\u2013-\u2116", "[\u0430-\u044f]{3}"),
    ("euc-kr", "\u2010-\u33ff\uac00-\ud7a3", "[\uac00-\ud7a3]{2}"),
    ("gb2312", "\xa4-\xf7\u2010-\u9fff\uff01-\uffe5", "[\u4e00-\u9fff]{2}"),
    ("cp1251", "\u0400-\u0491\xa0-\xbb\u2013-\u2116", "[\u0410-\u044f]{4}"),
    ("cp1250", "\xa0-\u2122", "[a-z][\u0142\u0105\u017c][a-z]"),
)


def wide_encoding(data: bytes) -> str | None:
    """UTF-16 or UTF-32, if the data are in one of them."""
    for mark, encoding in _MARKS:
        if data.startswith(mark):
            return encoding
    # Without a mark, UTF-16 shows in the zero byte beside each digit.
    even, odd = data[:_SAMPLE:2], data[1:_SAMPLE:2]
    for zeros, rest, encoding in ((odd, even, "utf-16-le"), (even, odd, "utf-16-be")):
        if 2 * zeros.count(0) > len(zeros) > 4 * rest.count(0):
            return encoding
    return None


def decode_legacy(data: bytes) -> tuple[str, str]:
    """The text in its likeliest Windows code page, and that page. Different bytes stay different letters."""
    text = data.decode("utf-8", "surrogateescape")
    mostly_utf8 = len(re.findall(r"[^\0-\x7f]", text)) >= 2 * len(re.findall(_STRAY, text))
    if not mostly_utf8:
        for page, letters, word in _SCRIPTS:
            text = data.decode(page, "surrogateescape")
            if re.search(word, text) and not re.search(rf"[^\0-\x7f{letters}]", text):
                return text, page
        text = data.decode("cp1252", "surrogateescape")
    return re.sub(_STRAY, _western_letter, text), "cp1252"


def _western_letter(stray: re.Match[str]) -> str:
    byte = stray[0].encode(errors="surrogateescape")
    return byte.decode("cp1252", "ignore") or byte.decode("latin-1")
