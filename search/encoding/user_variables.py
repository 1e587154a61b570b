"""Each variable of the user's is one of the store's, which the search always fixes."""

from dueline.instances.constraints.user_variables import UserVariables
from dueline.search.encoding.posting import CONSTRAINTS, Posting


@CONSTRAINTS.enter(UserVariables)
def post(posting: Posting, record: UserVariables) -> None:
    for unknown in record.unknowns:
        posting.tasks.store.meter.spend(100)
        posting.sums.add_variable(unknown)
