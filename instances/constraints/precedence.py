"""A least, and perhaps a greatest, time from a point of one task to a point of another."""

from collections.abc import Iterable, Iterator
from enum import StrEnum
from typing import Any, Self

import attrs

from dueline.instances.constraint import NO_REACH, Constraint, Dice, Place, Problem, Reach, Retime, Topic
from dueline.instances.entities import Task
from dueline.instances.errors import ModelError
from dueline.instances.features import Feature
from dueline.instances.json_values import fields, given
from dueline.instances.timing import Timing
from dueline.instances.values import integer


class Link(StrEnum):
    """Which point of the first task a precedence ties to which point of the second."""

    END_START = "end-start"
    START_START = "start-start"
    END_END = "end-end"
    START_END = "start-end"

    @property
    def from_end(self) -> bool:
        return self.startswith("end")

    @property
    def to_end(self) -> bool:
        return self.endswith("end")


_USUAL = Link.END_START
_MIRRORED = {Link.START_START: Link.END_END, Link.END_END: Link.START_START}
_PLAIN = (Feature.PRECEDENCES,)


@attrs.frozen
class Precedence(Constraint):
    """lag <= (point of task `after`) - (point of task `before`) <= max_lag. It is void if one is skipped."""

    before: int
    after: int
    lag: int = 0
    max_lag: int | None = None
    link: Link = Link.END_START

    noun = Feature.PRECEDENCES
    section = "precedences"
    sees_jobs = False
    topic = Topic.ORDER
    monotone = True

    @classmethod
    def between(
        cls,
        model: Problem,
        before: Task | str,
        after: Task | str,
        lag: int = 0,
        max_lag: int | None = None,
        link: Link | str = Link.END_START,
    ) -> Self:
        first, second = model.index_of(before), model.index_of(after)
        what = f"of the precedence from {model.names[first]!r} to {model.names[second]!r}"
        if link not in tuple(Link):
            raise ModelError(f"the link {what} must be one of {', '.join(Link)}, not {link!r}")
        lag = integer(lag, f"the lag {what}")
        max_lag = None if max_lag is None else integer(max_lag, f"the maximum lag {what}", lag)
        return cls(first, second, lag, max_lag, Link(link))

    def violations(self, model: Problem, timing: Timing) -> Iterable[str]:
        link, starts, ends = self.link, timing.starts, timing.ends
        first = (ends if link is _USUAL or link.from_end else starts)[self.before]
        second = (starts if link is _USUAL or not link.to_end else ends)[self.after]
        if self.lag <= second - first and (self.max_lag is None or second - first <= self.max_lag):
            return ()
        if self.before in timing.skipped or self.after in timing.skipped:
            return ()
        return [self._violation(model, first, second)]

    def _violation(self, model: Problem, first: int, second: int) -> str:
        scale, link = model.time_scale, self.link
        need = f"at least {scale.show_duration(self.lag)}"
        if self.max_lag is not None and second - first > self.max_lag:
            need = f"at most {scale.show_duration(self.max_lag)}"
        later = f"{model.names[self.after]} {'ends' if link.to_end else 'starts'}"
        earlier = f"{model.names[self.before]} {'ends' if link.from_end else 'starts'}"
        show = scale.show_any_time
        return f"{later} at {show(second)} and {earlier} at {show(first)}, but the lag must be {need}"

    def reach(self, model: Problem) -> Reach:
        return Reach(delay=max(0, self.lag, -(self.max_lag or 0))) if self.lag or self.max_lag else NO_REACH

    def restricted(self, place: Place) -> Self | None:
        if self.before not in place or self.after not in place:
            return None
        return type(self)(place[self.before], place[self.after], self.lag, self.max_lag, self.link)

    def words(self, model: Problem) -> Iterator[str]:
        yield "its precedences" if model.size == 1 else "their precedences"

    def entries(self, model: Problem) -> Iterator[Any]:
        before, after = model.names[self.before], model.names[self.after]
        link = None if self.link is _USUAL else str(self.link)
        yield given(before=before, after=after, lag=self.lag or None, max_lag=self.max_lag, link=link)

    @classmethod
    def load(cls, model: Problem, entry: Any) -> None:
        arguments = fields(entry, ("before", "after"), ("lag", "max_lag", "link"))
        model.constraints.add(cls.between(model, **arguments))

    @classmethod
    def draw(cls, dice: Dice) -> None:
        """Any two points may be tied, which can close a cycle or tie a task to itself."""
        random, tasks = dice.random, range(dice.model.size)
        for _ in range(random.randint(1, 2 if dice.tiny else 3)):
            loop = len(tasks) == 1 or dice.chance(0.03)
            before, after = [random.choice(tasks)] * 2 if loop else random.sample(tasks, 2)
            lag = dice.length(-dice.longest, 2) if dice.chance(0.7) else 0
            most = lag + dice.length(0, dice.longest) if dice.chance(0.5) else None
            dice.model.constraints.add(cls(before, after, lag, most, random.choice(list(Link))))

    def features(self, model: Problem) -> Iterable[str]:
        is_link = self.lag < 0 or self.max_lag is not None or self.link is not _USUAL
        if not (is_link or self.lag):
            return _PLAIN
        return _PLAIN + (Feature.LAGS,) * (self.lag > 0) + (Feature.TIME_LINKS,) * is_link

    def machines(self, model: Problem) -> Iterable[int]:
        return ()

    def retimed(self, length: Retime, date: Retime) -> Self:
        return attrs.evolve(self, lag=length(self.lag), max_lag=self.max_lag and length(self.max_lag))

    def mirrored(self, model: Problem) -> Self:
        link = _MIRRORED.get(self.link, self.link)
        return attrs.evolve(self, before=self.after, after=self.before, link=link)
