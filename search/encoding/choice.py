"""A choice is clauses on its tasks' presence."""

from dueline.instances.constraints.choice import Choice
from dueline.search.encoding.posting import CONSTRAINTS, Posting


@CONSTRAINTS.enter(Choice)
def post(posting: Posting, choice: Choice) -> None:
    posting.tasks.exactly_one([posting.tasks.presence[task] for task in choice.tasks])
