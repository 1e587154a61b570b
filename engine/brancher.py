"""The base of the rules that say which literal the search decides next."""

from typing import Final

from librt.vecs import vec
from mypy_extensions import i64, mypyc_attr

from dueline.engine.store import DomainStore
from dueline.engine.vectors import Stack

NO_VIEW: Final = -1


@mypyc_attr(allow_interpreted_subclasses=True)
class Brancher:
    """A solver asks its branchers in order, and decides the first literal that one of them offers.

    Any open literal will do: it is conflict analysis that makes the search complete, so a brancher need not
    see to the other branch, nor have something to say at every node.
    """

    def __init__(self, store: DomainStore) -> None:
        self.store = store
        self.domains = store.domains

    def choose(self, guide: vec[i64]) -> tuple[i64, i64]:
        """At a fixpoint: the (view, value) of an open literal, or NO_VIEW to leave it to the next brancher.

        `guide` has, by variable, the value to steer towards.
        """
        raise NotImplementedError

    def on_outcome(self, consistent: bool) -> None:
        """The literal that this brancher chose has been propagated. The store is as that left it."""

    def on_conflict(self, involved: Stack) -> None:
        """A conflict has been analysed, whoever's decision led to it. These (view, value) pairs took part."""

    def on_backtrack(self, level: i64) -> None:
        """The store is about to undo whatever is deeper than this level."""
