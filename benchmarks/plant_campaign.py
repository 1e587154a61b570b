"""The campaign on models that mix the basic features with modes, calendars, variables and the rest."""

from benchmarks.campaign import tallied
from dueline.instances.random_plants import PLANT


def report(quick: bool, count: int | None = None) -> str:
    return tallied(range(count or (100 if quick else 20_000)), PLANT)
