"""The last brancher of a search: it fixes the variables whose lower bounds cannot be trusted as they are."""

from typing import final

from librt.vecs import vec
from mypy_extensions import i64

from dueline.engine.brancher import NO_VIEW, Brancher
from dueline.engine.literals import TRUE, mirror, mirror_value
from dueline.engine.store import DomainStore
from dueline.engine.vectors import filled, sort_by


@final
class LowestFirstBrancher(Brancher):
    """Fixes each variable at its lower bound, by rising value in the guide.

    `variables` holds (view, presence) pairs. One whose Boolean `presence` is not true is passed over.
    """

    def __init__(self, store: DomainStore, variables: list[tuple[int, int]]) -> None:
        super().__init__(store)
        self.views = vec[i64]([view for view, _ in variables])
        self.presence = filled(len(store.domains.lower), TRUE)  # by view
        for view, presence in variables:
            self.presence[view] = presence
        self.fixed: i64 = 0

    def choose(self, guide: vec[i64]) -> tuple[i64, i64]:
        domains = self.domains
        if self.fixed == 0:
            sort_by(self.views, len(self.views), guide)
        while self.fixed < len(self.views):
            view = self.views[self.fixed]
            if domains.lower[view] < domains.upper(view) and domains.is_true(self.presence[view]):
                return mirror(view), mirror_value(domains.lower[view])
            self.fixed += 1
        return NO_VIEW, 0

    def on_backtrack(self, level: i64) -> None:
        self.fixed = 0
