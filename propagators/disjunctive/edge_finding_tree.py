"""Edge-Finding in O(n log n), for large machines. `edge_finding.py` states the rule and gives its reasons."""

from typing import final

from mypy_extensions import i64

from dueline.engine.propagator import COSTLY
from dueline.engine.store import DomainStore
from dueline.engine.vectors import filled
from dueline.propagators.activities import Activities
from dueline.propagators.disjunctive.edge_finding import EdgeFinding
from dueline.propagators.disjunctive.theta_tree import ThetaLambdaTree


@final
class TreeEdgeFinding(EdgeFinding):
    """Lowers lct(S) from one deadline to the next, with a theta-lambda tree (Vilím, 2007).

    The tree holds S, and the candidates for k as grey tasks. A task turns grey when the deadline drops
    below its own, and one that may be absent is grey from the start. A grey task leaves once the rule has
    fired for it: a smaller S could not delay it further.
    """

    def __init__(self, store: DomainStore, activities: Activities, name: str) -> None:
        super().__init__(store, activities, name, COSTLY)
        self.tree = ThetaLambdaTree(activities.count)
        self.by_latest_end = filled(activities.count, 0)

    def propagate(self) -> bool:
        snapshot, tree = self.snapshot, self.tree
        snapshot.load()
        snapshot.sort_by_latest_end(self.by_latest_end)
        tree.clear(snapshot.size)
        for rank in range(snapshot.size):
            tree.set_leaf(rank, snapshot.est[rank], snapshot.length[rank], not snapshot.sure[rank])
        tree.refresh_all()
        for at in range(snapshot.size - 1, i64(-1), -1):
            rank = self.by_latest_end[at]
            snapshot.meter.spend(30)
            if snapshot.sure[rank]:
                if not self._place_greys_after(snapshot.lct[rank]):
                    return False
                tree.make_grey(rank, snapshot.est[rank], snapshot.length[rank])
        return True

    def _place_greys_after(self, end: i64) -> bool:
        """Delay each grey task that cannot end by `end` together with S."""
        snapshot, tree, theta = self.snapshot, self.tree, self.tree.theta
        if theta.earliest_end() > end:
            return self.overloaded(snapshot.est[theta.first_critical(1)], end)
        while tree.grey_end[1] > end:
            rank, opener = tree.culprit()
            if theta.earliest_end() > snapshot.est[rank]:
                inner_begin = snapshot.est[theta.first_critical(1)]
                if not self.delay(
                    rank, theta.earliest_end(), min(snapshot.est[opener], inner_begin), end, inner_begin
                ):
                    return False
            tree.remove(rank)
        return True
