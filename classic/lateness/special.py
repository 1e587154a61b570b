"""The classes on which the least makespan under a bound on lateness has a dedicated exact method."""

from collections.abc import Callable

from dueline.classic.admission import unsupported
from dueline.classic.lateness.classes import outside_reversed_class, outside_slack_class
from dueline.classic.lateness.jobs import Decision, LatenessJobs
from dueline.classic.lateness.nested_windows import FrontOrBack, table_refusal
from dueline.classic.lateness.two_blocks import TwoBlocks
from dueline.classic.pace import Pace
from dueline.instances.model import Model
from dueline.instances.schedule import Schedule
from dueline.instances.values import integer

DECISIONS: dict[str, Callable[[LatenessJobs, Pace], Decision]] = {
    "slack-class": TwoBlocks,
    "reversed-class": FrontOrBack,
}


def reversed_refusal(model: Model) -> str | None:
    return outside_reversed_class(model) or table_refusal(LatenessJobs.of(model))


def special_class(model: Model) -> str | None:
    """The key in `DECISIONS` for an instance of 1|r_j|L_max, if it has one."""
    if outside_slack_class(model) is None:
        return "slack-class"
    return "reversed-class" if reversed_refusal(model) is None else None


def least_makespan(model: Model, max_lateness: int) -> Schedule | None:
    """A shortest schedule in which no task is later than `max_lateness`; None if there is none.

    The model is one machine in the slack class or the reversed class.
    """
    name = special_class(model)
    if name is None:
        reasons = f"{outside_slack_class(model)}, and {reversed_refusal(model)}"
        raise unsupported(reasons, "the slack class and the reversed class")
    order = DECISIONS[name](LatenessJobs.of(model), Pace())(integer(max_lateness, "max_lateness"))
    return None if order is None else Schedule.from_order(model, order)
