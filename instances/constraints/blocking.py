"""A task that keeps all that it holds, after its work, until another starts."""

from collections.abc import Iterable, Iterator
from typing import Any, Self

import attrs

from dueline.instances.constraint import NO_REACH, Constraint, Dice, Place, Problem, Reach, Retime, Topic
from dueline.instances.constraints.precedence import Precedence
from dueline.instances.entities import Task
from dueline.instances.errors import ModelError
from dueline.instances.features import Feature
from dueline.instances.json_values import fields
from dueline.instances.timing import Timing


@attrs.frozen
class Blocking(Constraint):
    """`task` ends as `until` starts, and its modes idle so that it can. It is void if one is skipped."""

    task: int
    until: int

    noun = Feature.BLOCKING
    section = "blocking"
    sees_jobs = False
    topic = Topic.ORDER
    monotone = True

    @classmethod
    def enter(cls, model: Problem, task: Task | str, until: Task | str) -> None:
        first, second = model.index_of(task), model.index_of(until)
        if first == second:
            raise ModelError(f"task {model.names[first]!r} cannot block until its own start")
        model.set_modes(first, tuple(mode._replace(idles=True) for mode in model.modes_of(first)))
        model.constraints.add(cls(first, second))

    def violations(self, model: Problem, timing: Timing) -> Iterator[str]:
        end, start = timing.ends[self.task], timing.starts[self.until]
        if end != start and timing.skipped.isdisjoint((self.task, self.until)):
            show = model.time_scale.show_any_time
            fault = f"{model.names[self.task]} ends at {show(end)}"
            yield f"{fault}, but blocks until {model.names[self.until]} starts, at {show(start)}"

    def reach(self, model: Problem) -> Reach:
        return NO_REACH

    def restricted(self, place: Place) -> Self | None:
        if self.task not in place or self.until not in place:
            return None
        return type(self)(place[self.task], place[self.until])

    def words(self, model: Problem) -> Iterator[str]:
        yield f"that {model.names[self.task]} blocks until {model.names[self.until]} starts"

    def entries(self, model: Problem) -> Iterator[Any]:
        yield {"task": model.names[self.task], "until": model.names[self.until]}

    @classmethod
    def load(cls, model: Problem, entry: Any) -> None:
        cls.enter(model, **fields(entry, ("task", "until")))

    @classmethod
    def draw(cls, dice: Dice) -> None:
        """Along the precedences, as in a shop, and now and then between any two tasks."""
        model = dice.model
        arcs = [arc for arc in model.constraints.of(Precedence) if arc.before != arc.after]
        pairs = [(arc.before, arc.after) for arc in arcs if dice.chance(0.05 if arc.lag > 0 else 0.6)]
        if model.size > 1 and (not pairs or dice.chance(0.2)):
            task, until = dice.random.sample(range(model.size), 2)
            pairs.append((task, until))
        for task, until in pairs:
            cls.enter(model, model.names[task], model.names[until])

    def implied(self) -> Iterable[Constraint]:
        return (Precedence(self.task, self.until, max_lag=0),)

    def machines(self, model: Problem) -> Iterable[int]:
        return ()

    def retimed(self, length: Retime, date: Retime) -> Self:
        return self
