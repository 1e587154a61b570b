"""Two tasks whose starts lie at least a gap apart, in either order."""

import attrs

from dueline.instances.constraint import Constraint, Reach
from dueline.instances.json_values import fields
from dueline.instances.values import integer


@attrs.frozen
class StartsApart(Constraint):
    first: int
    second: int
    gap: int

    noun = "starts that must lie apart"
    section = "starts_apart"

    def violations(self, model, timing):
        both_run = timing.skipped.isdisjoint([self.first, self.second])
        if both_run and abs(timing.starts[self.first] - timing.starts[self.second]) < self.gap:
            yield f"{model.names[self.first]} and {model.names[self.second]} start too close together"

    def reach(self, model):
        return Reach(delay=self.gap)

    def restricted(self, place):
        if self.first in place and self.second in place:
            return StartsApart(place[self.first], place[self.second], self.gap)
        return None

    def words(self, model):
        yield f"that their starts lie {model.time_scale.show_duration(self.gap)} apart"

    def entries(self, model):
        yield {"first": model.names[self.first], "second": model.names[self.second], "gap": self.gap}

    @classmethod
    def load(cls, model, entry):
        record = fields(entry, ("first", "second", "gap"))
        first, second = model.index_of(record["first"]), model.index_of(record["second"])
        model.constraints.add(cls(first, second, integer(record["gap"], "the gap", 0)))

    @classmethod
    def draw(cls, dice):
        if dice.model.size > 1:
            dice.model.constraints.add(cls(*dice.random.sample(range(dice.model.size), 2), dice.length(1, 9)))
