"""Blocking is a precedence with no wait. The idling is in the task's modes."""

from dueline.instances.constraints.blocking import Blocking
from dueline.search.encoding.posting import CONSTRAINTS, Posting


@CONSTRAINTS.enter(Blocking)
def post(posting: Posting, blocking: Blocking) -> None:
    for record in blocking.implied():
        CONSTRAINTS[type(record)](posting, record)
