"""Seeded instance families. Each is a function of a size and a seed that returns a `Model`."""

from dueline.instances.generators import *  # noqa: F403
from dueline.instances.generators import __all__ as __all__
