"""A consumable with dated deliveries."""

from typing import final

from librt.vecs import vec
from mypy_extensions import i64

from dueline.engine.literals import FALSE, mirror
from dueline.engine.propagator import MODERATE, BoundsPropagator
from dueline.engine.store import DomainStore


@final
class Stock(BoundsPropagator):
    """The tasks that start before `dates[k]` use at most `supply[k]`, which is what has arrived by then.

    A task for which those that surely do leave too little starts at that date or later. The last date is
    beyond every start. O(n) for each date.
    """

    def __init__(
        self, store: DomainStore, users: list[tuple[int, int, int]], dates: list[int], supply: list[int]
    ) -> None:
        """A user is (start view, presence, amount)."""
        super().__init__(store.domains, store.tally("consumable"), MODERATE)
        self.meter = store.meter
        self.start = vec[i64]([user[0] for user in users])
        self.presence = vec[i64]([user[1] for user in users])
        self.amount = vec[i64]([user[2] for user in users])
        self.dates = vec[i64](dates)
        self.supply = vec[i64](supply)

    def views(self) -> list[int]:
        return [mirror(view) for view in self.start] + list(self.presence)

    def propagate(self) -> bool:
        for delivery in range(len(self.dates)):
            self.meter.spend(4 * len(self.start))
            if not self._ration(delivery):
                return False
        return True

    def _ration(self, delivery: i64) -> bool:
        domains, date, left = self.domains, self.dates[delivery], self.supply[delivery]
        users = len(self.start)
        for user in range(users):
            if domains.upper(self.start[user]) < date and domains.is_true(self.presence[user]):
                left -= self.amount[user]
        if left < 0:
            return domains.fail(self.cause(delivery * (users + 1) + users))
        for user in range(users):
            if self.amount[user] > left:
                cause = self.cause(delivery * (users + 1) + user)
                early, present = domains.upper(self.start[user]) < date, domains.is_true(self.presence[user])
                if present and not early:
                    domains.raise_to(self.start[user], date, cause)
                elif early and not present:
                    domains.set_false(self.presence[user], cause)
        return True

    def explain(self, view: i64, value: i64, hint: i64, event: i64) -> None:
        domains, users = self.domains, len(self.start)
        delivery, subject = hint // (users + 1), hint % (users + 1)
        early, left = self.dates[delivery] - 1, self.supply[delivery]
        if view != FALSE:
            left -= self.amount[subject]
            if view == self.start[subject]:
                domains.because(self.presence[subject], 1)
            else:
                domains.because_at_most(self.start[subject], early)
        for user in range(users):
            start, presence = self.start[user], self.presence[user]
            if left >= 0 and domains.upper_before(start, event) <= early:
                if user != subject and domains.bound_before(presence, event) > 0:
                    left -= self.amount[user]
                    domains.because_at_most(start, early)
                    domains.because(presence, 1)
