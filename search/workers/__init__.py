"""Several strategies on one model, each in a process of its own, sharing what they find."""

from dueline.search.workers.team import Strategy, with_workers

__all__ = ["Strategy", "with_workers"]
