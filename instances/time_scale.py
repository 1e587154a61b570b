"""How a model's integer times map to the user's units and dates."""

from datetime import datetime
from fractions import Fraction

import attrs


@attrs.frozen
class TimeScale:
    """One tick of the model is `tick` of the user's `unit`; time 0 is `origin` if the user gave dates."""

    tick: Fraction = Fraction(1)
    unit: str | None = None
    origin: datetime | None = None
