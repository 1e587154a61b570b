"""A linear objective is a variable that is at least the sum."""

from dueline.instances.objectives.linear_cost import LinearCost
from dueline.search.encoding.posting import TERMS, Posting


@TERMS.enter(LinearCost)
def post(posting: Posting, term: LinearCost) -> int:
    return posting.sums.post_cost(term.products, term.constant)
