"""What the columns of each kind of sheet are called. A column's role is the first of its names."""

import re
import unicodedata
from collections.abc import Mapping, Sequence
from typing import NamedTuple

from dueline.instances.errors import InputError
from dueline.instances.formats.tables.numbers import UNIT_NAMES
from dueline.instances.phrases import quoted, suggestion

IGNORED = "-"
VAGUE = 2
"""The rank of a role's first vague name. Its own name has rank 0, and its plain synonyms 1."""


class Vocabulary:
    """The headers of one kind of sheet, written without spaces.

    Names after a `|` are vague: they give way to a column with an earlier name, and taking one is noted.
    """

    def __init__(self, *roles: str, required: Sequence[str]) -> None:
        self.required = required
        self.roles = [names.split()[0] for names in roles]
        self.meanings: dict[str, tuple[str, int]] = {}
        for role, names in zip(self.roles, roles, strict=True):
            plain, _, vague = names.partition("|")
            self.meanings |= dict.fromkeys(plain.split(), (role, 1)) | {role: (role, 0)}
            self.meanings |= {name: (role, rank) for rank, name in enumerate(vague.split(), VAGUE)}


_TASK = "task | taskid taskno tasknumber activityid operationid id taskname activity operation op name"
_MACHINE = (
    "machine machines machineid machinename machineno eligiblemachines workcenter workcentre workstation"
    " | station equipment resource m"
)

ORDERS = Vocabulary(
    f"{_TASK} activityname operationname j",
    "duration durations p pj processingtime processtime proctime ptime processing dur runtime worktime"
    " operationtime taskduration | hours minutes seconds days length time",
    "release releases r rj releasedate releasetime released ready readytime readydate earlieststart"
    " availablefrom notbefore arrival arrivaltime arrivaldate | available earliest head",
    "due d dj duedate duedates duetime dueby dueon | deliverydate promisedate promised needby",
    "tail tails q qj | deliverytime",
    "deadline deadlines harddeadline deadlinedate latestfinish latestend",
    "weight weights w wj | penalty importance",
    _MACHINE,
    "job | jobid jobno jobnumber jobname orderid orderno ordernumber workorder order",
    "step stepno stepnumber seq sequence opno operationno operationnumber opseq | stage",
    "after predecessors predecessor preds pred dependson dependencies prerequisites follows",
    "family setupfamily setupgroup setuptype productfamily",
    "uses demands resources consumes",
    "optional",
    "pauses canpause maypause",
    "pin pinned pinnedstart fixedstart",
    "earlinessweight earlinesspenalty",
    required=["duration"],
)
VARIABLES = Vocabulary("variable | name", "value", required=["variable", "value"])


def schedule_vocabulary(*, modes: bool = False, extras: bool = False, variables: bool = False) -> Vocabulary:
    return Vocabulary(
        f"{_TASK} job order",
        "start starts starttime startdate begin",
        "end ends endtime enddate finish finishtime completion",
        _MACHINE,
        *["mode modename modeno"] * modes,
        *["extras extra | with needs people staff"] * extras,
        *["variable", "value"] * variables,
        required=["task", "start"],
    )


SCHEDULE = schedule_vocabulary()
PLANT = {
    "machines": Vocabulary(f"{_MACHINE} name", "noidle", required=["machine"]),
    "resources": Vocabulary(
        "resource | name", "capacity | available count units amount", required=["resource", "capacity"]
    ),
    "deliveries": Vocabulary(
        "material consumable | item name",
        "time date arrival when",
        "amount quantity qty",
        required=["material", "amount"],
    ),
    "setups": Vocabulary(
        _MACHINE,
        "from before fromfamily fromtask",
        "to after tofamily totask",
        "time setup setuptime duration changeover | minutes hours",
        required=["from", "to", "time"],
    ),
    "breaks": Vocabulary(
        _MACHINE, "start from begin", "end to until finish", "every period repeat", required=["start", "end"]
    ),
    "shifts": Vocabulary(
        _MACHINE, "days day weekdays", "start from begin", "end to until finish", required=["start", "end"]
    ),
    "precedences": Vocabulary(
        "before from predecessor",
        "after to successor",
        "lag minlag minimumlag",
        "maxlag maximumlag",
        "link type",
        required=["before", "after"],
    ),
}
"""The further sheets of a workbook, by their names."""

TIMES = frozenset(
    (
        "duration",
        "release",
        "due",
        "tail",
        "deadline",
        "pin",
        "start",
        "end",
        "time",
        "every",
        "lag",
        "maxlag",
    )
)
"""The roles of the columns that hold times, on any sheet."""


class Header(NamedTuple):
    """A header's letters and digits, the unit of time it names, and any other remark in brackets."""

    key: str
    unit: str | None
    remark: str


def parse_header(title: str) -> Header:
    text = re.sub(r"(?<=[a-z])(?=[A-Z])", " ", unicodedata.normalize("NFKC", title[:200])).casefold()
    brackets = re.search(r"[(\[](.*?)[)\]]", text)
    remark = brackets[1].strip(" .").removeprefix("in ") if brackets else ""
    words = re.findall(r"[^\W_]+", text.replace(brackets[0], " ") if brackets else text)
    if remark in UNIT_NAMES:
        return Header("".join(words), UNIT_NAMES[remark], "")
    unit = UNIT_NAMES.get(words[-1]) if words and words not in (["d"], ["w"], ["m"]) else None
    if unit and len(words) > 1:
        del words[-2 if words[-2] == "in" else -1 :]
    return Header("".join(words), unit, remark)


class ColumnChoices(NamedTuple):
    """The roles that the user gave the columns: all in order, or some by their headers."""

    by_position: list[str] | None
    by_header: dict[str, str]
    as_typed: Sequence[str] = ()


def column_choices(given: str | Sequence[str] | Mapping[str, str] | None) -> ColumnChoices:
    if not given:
        return ColumnChoices(None, {})
    if isinstance(given, Mapping):
        given = [f"{header}={role}" for header, role in given.items()]
    elif isinstance(given, str):
        given = given.split("," if "," in given or "=" in given else None)
    if all("=" in entry for entry in given):
        pairs = (entry.rpartition("=") for entry in given)
        return ColumnChoices(None, {parse_header(header).key: _role(role) for header, _, role in pairs})
    roles = list(map(_role, given))
    named = [role for role in roles if role != IGNORED]
    if "duration" not in named or len(set(named)) < len(named):
        raise InputError(
            "--columns must name the duration (p), and nothing twice; write - for a column to skip"
        )
    return ColumnChoices(roles, {}, given)


def _role(name: str) -> str:
    key = parse_header(name).key
    if key in ("", "skip", "ignore"):
        return IGNORED
    if key not in ORDERS.meanings:
        raise InputError(
            f"--columns: {quoted(name)} is not a column{suggestion(key, ORDERS.meanings)}; "
            f"write p,r,d or HEADER=COLUMN, choosing from {', '.join(ORDERS.roles)}"
        )
    return ORDERS.meanings[key][0]
