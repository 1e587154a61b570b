"""A no-overlap group is posted as a machine is."""

from dueline.instances.constraints.no_overlap import NoOverlap
from dueline.search.encoding.posting import CONSTRAINTS, Posting


@CONSTRAINTS.enter(NoOverlap)
def post(posting: Posting, group: NoOverlap) -> None:
    posting.groups.append(group.tasks)
