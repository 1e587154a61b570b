"""PyJobShop's problems as models, and schedules as its solutions. Only the way back imports PyJobShop."""

from dueline.pyjobshop_bridge.problems import from_pyjobshop
from dueline.pyjobshop_bridge.solutions import solve_pyjobshop, to_pyjobshop

__all__ = ["from_pyjobshop", "solve_pyjobshop", "to_pyjobshop"]
