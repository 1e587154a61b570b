"""Dates as people type them. The order of day and month is never guessed."""

import re
import unicodedata
from collections.abc import Callable, Iterable
from datetime import UTC, datetime, timedelta, timezone, tzinfo

from dueline.instances.errors import ModelError
from dueline.instances.phrases import quoted

MONTHS = (
    *("january", "february", "march", "april", "may", "june"),
    *("july", "august", "september", "october", "november", "december"),
)
WEEKDAYS = ("monday", "tuesday", "wednesday", "thursday", "friday", "saturday", "sunday")

_ISO = re.compile(r"\d{4}-\d\d-\d\d(?:[T ](?:[01]\d|2[0-3]):\d\d(?::\d\d)?)?")
_DAY = (
    r"(?P<y1>\d{4})[-/.](?P<m1>\d\d?)[-/.](?P<d1>\d\d?)"
    r"|(?P<first>\d\d?)[-/.] ?(?P<second>\d\d?)[-/.] ?(?P<y2>\d{4}|\d\d)"
    r"|(?P<d3>\d\d?)(?:st|nd|rd|th|\.)?[- ](?P<m3>[a-z]{3,9})[.,]?[- ](?P<y3>\d{4}|\d\d)"
    r"|(?P<m4>[a-z]{3,9})\.? (?P<d4>\d\d?)(?:st|nd|rd|th)?,? (?P<y4>\d{4})"
)
_TIME = (
    r"(?P<hour>\d\d?):(?P<minute>\d\d)(?::(?P<seconds>\d\d)(?:[.,](?P<fraction>\d{1,6})0*)?)?"
    r" ?(?P<half>[ap]m)? ?(?P<utc>z|utc|gmt)?"
    r"(?:(?P<sign>[-+])(?P<ahead>\d\d?)(?::?(?P<minutes_ahead>\d\d))?)?"
)
_DATE = rf"(?:(?:mon|tue|wed|thu|fri|sat|sun)[a-z]*[.,]? )?(?:{_DAY})(?:(?:t|,? (?:at )?){_TIME})?"


class Dates:
    """Reads the dates of one input. A day above 12 in any of its cells shows the order of them all."""

    def __init__(self, order: str | None, zone: tzinfo | None, cells: Callable[[], Iterable[str]]) -> None:
        self.order = order
        self.order_is_stated = order is not None
        self.zone = zone
        self.cells = cells

    def moment(self, cell: str) -> datetime | None:
        """None if the cell is not written like a date. Raises `ModelError` if it is, but names none."""
        try:
            if _ISO.fullmatch(cell):
                return in_zone(datetime.fromisoformat(cell), self.zone)
            parts = _parts(cell)
            return None if parts is None else in_zone(_at_time(self._day(parts), parts), self.zone)
        except ModelError:
            raise
        except (ValueError, OverflowError):
            order = f" in the order {self.order} (see --date-order)" if self.order else ""
            raise ModelError(f"is not a date of the calendar{order}") from None

    def _day(self, parts: re.Match[str]) -> datetime:
        year = parts["y1"] or parts["y2"] or parts["y3"] or parts["y4"]
        if parts["first"]:
            if len(year) == 2 and not self.order_is_stated:
                raise ModelError("has a year of two digits; say how to read it with --date-order dmy or mdy")
            day, month = int(parts["first"]), int(parts["second"])
            if day != month and self._settled_order() == "mdy":
                day, month = month, day
        else:
            day = int(parts["d1"] or parts["d3"] or parts["d4"])
            month = int(parts["m1"]) if parts["m1"] else 1 + position_in(MONTHS, parts["m3"] or parts["m4"])
        return datetime(int(year) + (2000 if len(year) == 2 else 0), month, day)

    def _settled_order(self) -> str:
        if self.order is None:
            dates = [parts for parts in map(_parts, set(self.cells())) if parts and parts["first"]]
            sides = (("dmy", "first"), ("mdy", "second"))
            orders = [order for order, side in sides if any(int(parts[side]) > 12 for parts in dates)]
            if len(orders) == 2:
                raise ModelError("is among dates in both orders; write all alike, and see --date-order")
            if not orders:
                raise ModelError(
                    "may have the day or the month first; say which with --date-order dmy or mdy"
                )
            self.order = orders[0]
        return self.order


def _parts(cell: str) -> re.Match[str] | None:
    if len(cell) < len("1.1.26") or cell.replace(".", "", 1).isdecimal():
        return None
    return re.fullmatch(_DATE, " ".join(unicodedata.normalize("NFKC", cell).lower().split()))


def position_in(names: tuple[str, ...], word: str) -> int:
    """The index of the month or weekday that a word of three letters or more begins."""
    for position, name in enumerate(names):
        if len(word) >= 3 and name.startswith(word):
            return position
    raise ModelError(f"has the word {quoted(word)} where an English name such as {names[0]!r} belongs")


def _at_time(day: datetime, parts: re.Match[str]) -> datetime:
    hour, minute, second = (int(parts[name] or 0) for name in ("hour", "minute", "seconds"))
    if parts["half"] and hour <= 12:
        hour = hour % 12 + (12 if parts["half"] == "pm" else 0)
    if (hour, minute, second) == (24, 0, 0):
        day, hour = day + timedelta(days=1), 0
    zone = UTC if parts["utc"] else None
    if parts["sign"]:
        ahead = timedelta(hours=int(parts["ahead"]), minutes=int(parts["minutes_ahead"] or 0))
        zone = timezone(-ahead if parts["sign"] == "-" else ahead)
    microsecond = int((parts["fraction"] or "").ljust(6, "0"))
    return day.replace(hour=hour, minute=minute, second=second, microsecond=microsecond, tzinfo=zone)


def in_zone(moment: datetime, zone: tzinfo | None) -> datetime:
    """The same instant on the clocks of a zone. A date without an offset is taken to be on those clocks."""
    if zone is None:
        return moment
    if moment.tzinfo is not None:
        try:
            return moment.astimezone(zone)
        except OverflowError:
            raise ModelError("is too near the end of the calendar to be moved to another zone") from None
    local = moment.replace(tzinfo=zone)
    if local.utcoffset() != local.replace(fold=1).utcoffset():
        raise ModelError(f"is skipped or repeated when the clocks change in {zone}; add its UTC offset")
    return local


def zone_named(name: str) -> tzinfo:
    from zoneinfo import ZoneInfo

    try:
        return ZoneInfo(name)
    except (KeyError, ValueError, OSError):
        raise ModelError(f"the timezone {quoted(name)} is unknown; write it like Europe/Warsaw") from None
