"""How far linear sums can stretch a schedule.

The horizon rests on cutting an idle stretch out of a schedule. A cut lowers the times after it, and shortens
what lies across it. That can raise a sum only through the times and lengths that the sum subtracts. So these
are shielded: no cut is made before a date, or within a delay.
"""

from collections import defaultdict
from collections.abc import Iterable
from typing import NamedTuple

from dueline.instances.constraint import Problem, Reach
from dueline.instances.linear.constraint import LinearConstraint
from dueline.instances.linear.latest import PlainLimits
from dueline.instances.linear.pairs import pair_off
from dueline.instances.linear.quantities import Aspect, OfTask, Products, Unknown


class _Moving(NamedTuple):
    """A time, or a length that a cut never increases. `most` is None if nothing plainly bounds it."""

    factor: int
    least: int
    most: int | None
    is_time: bool


class Cuts:
    """`reach` grows with each sum that is to survive the cuts. It is open if no shield will do."""

    def __init__(self, model: Problem, rows: Iterable[LinearConstraint]) -> None:
        """`rows` are all the model's linear constraints."""
        self.model = model
        self.limits = PlainLimits(model, rows)
        self.reach = Reach()

    def keep_at_most(self, products: Products, limit: int) -> None:
        if not any(f < 0 and isinstance(part, OfTask) and part.aspect != Aspect.RUNS for part, f in products):
            return
        fixed, parts = self._parts(products, has_limit=True)
        room = limit - fixed
        if not (self._shield_difference(parts, room) or self._shield_enough(parts, room)):
            room -= sum(part.factor * part.least for part in parts if _is_capped_gain(part))
            parts = self._shield_capped(parts)
            if not (self._shield_difference(parts, room) or self._shield_enough(parts, room)):
                self._open(parts, room)

    def keep_from_rising(self, products: Products) -> None:
        if any(part.factor < 0 for part in self._shield_capped(self._parts(products, has_limit=False)[1])):
            self.reach = self.reach._replace(is_open=True)

    def _shield_difference(self, parts: list[_Moving], room: int) -> bool:
        """One time must follow another by at most so much: a lag, like that of a precedence."""
        gains = [part for part in parts if part.factor < 0]
        if len(gains) != 1 or not gains[0].is_time:
            return False
        factor = -gains[0].factor
        others = [part for part in parts if part.factor > 0]
        matching = [part for part in others if part.is_time and part.factor == factor]
        if not matching:
            return False
        others.remove(max(matching, key=lambda part: (part.most is None, part.most)))
        if (most := _most(others)) is None:
            return False
        self._shield(_ceiling(most - room, factor), is_time=False)
        return True

    def _shield_enough(self, parts: list[_Moving], room: int) -> bool:
        """If what is added is bounded, anything subtracted that is large enough meets the limit alone."""
        gains = [part for part in parts if part.factor < 0]
        if not gains:
            return True
        if (most := _most([part for part in parts if part.factor > 0])) is None:
            return False
        excess = most + sum(part.factor * part.least for part in gains) - room
        for part in gains if excess > 0 else ():
            enough = part.least + _ceiling(excess, -part.factor)
            self._shield(enough if part.most is None else min(enough, part.most), part.is_time)
        return True

    def _shield_capped(self, parts: list[_Moving]) -> list[_Moving]:
        """What is subtracted and has a greatest value is shielded whole. Returns the other parts."""
        for part in filter(_is_capped_gain, parts):
            self._shield(part.most or 0, part.is_time)
        return [part for part in parts if not _is_capped_gain(part)]

    def _open(self, parts: list[_Moving], room: int) -> None:
        """The reach is then only a first guess: what it takes if all that is added is at its least."""
        self._shield_enough(
            [part._replace(most=part.least) if part.factor > 0 else part for part in parts], room
        )
        self.reach = self.reach._replace(is_open=True)

    def _shield(self, amount: int, is_time: bool) -> None:
        reach = self.reach
        if is_time:
            self.reach = reach._replace(date=amount if reach.date is None else max(reach.date, amount))
        else:
            self.reach = reach._replace(delay=reach.delay + max(0, amount))

    def _parts(self, products: Products, has_limit: bool) -> tuple[int, list[_Moving]]:
        """The most that the things which no cut changes add up to, and the others."""
        model, fixed, parts = self.model, 0, []
        factors: defaultdict[OfTask, int] = defaultdict(int)
        for quantity, factor in products:
            if isinstance(quantity, Unknown):
                fixed += max(factor * quantity.low, factor * quantity.high)
            elif quantity.aspect is Aspect.RUNS:
                fixed += max(factor, 0)
            elif quantity.aspect is Aspect.END and self.limits.is_rigid(quantity.task):
                factors[OfTask(Aspect.START, quantity.task)] += factor
                factors[OfTask(Aspect.LENGTH, quantity.task)] += factor
            else:
                factors[quantity] += factor
        times = {quantity: factor for quantity, factor in factors.items() if quantity.is_time}
        for length, factor in factors.items():
            if factor and not length.is_time:
                least = 0 if length.task in model.optional else model.durations[length.task]
                if self.limits.is_rigid(length.task):
                    fixed += max(factor * least, factor * (self.limits.longest(length.task) or 0))
                elif factor < 0 and length.task in model.pausing and not self.limits.is_elastic(length.task):
                    fixed += factor * least  # no cut goes through its pauses
                else:
                    parts.append(_Moving(factor, least, self.limits.longest(length.task), is_time=False))
        if not has_limit or sum(map(bool, times.values())) > 2:  # else a lag says it all
            parts += self._distances(times)
        return fixed, parts + [
            _Moving(factor, model.releases[time.task], self.limits.latest(time), is_time=True)
            for time, factor in times.items()
            if factor
        ]

    def _distances(self, factors: dict[OfTask, int]) -> list[_Moving]:
        """From a time to one that is sure to follow it is a length. Those are taken out of `factors`."""
        model, parts = self.model, []
        for later, earlier, factor in pair_off(factors, lambda time: model.job_of[time.task]):
            if self.limits.is_sure_to_follow(later, earlier):
                end = self.limits.latest(later)
                most = None if end is None else max(0, end - model.releases[earlier.task])
                parts.append(_Moving(factor, 0, most, is_time=False))
            else:
                factors[later] += factor
                factors[earlier] -= factor
        return parts


def _is_capped_gain(part: _Moving) -> bool:
    return part.factor < 0 and part.most is not None


def _most(added: list[_Moving]) -> int | None:
    if any(part.most is None for part in added):
        return None
    return sum(part.factor * (part.most or 0) for part in added)


def _ceiling(amount: int, divisor: int) -> int:
    return -(-amount // divisor)
