"""A casting must cool for a while before it is machined.

python examples/rules/cooling.py
dueline solve examples/orders.csv --propagator examples/rules/cooling.py:add_rules
"""

import dueline


class Cooling(dueline.Propagator):
    """`second` starts at least `gap` after `first` ends."""

    def __init__(self, first, second, gap):
        super().__init__([first, second])
        self.first, self.second, self.gap = first, second, gap

    def propagate(self, store):
        store.set_earliest_start(self.second, store.earliest_end(self.first) + self.gap)
        store.set_latest_end(self.first, store.latest_start(self.second) - self.gap)

    def satisfied(self, schedule):
        return schedule[self.second].start >= schedule[self.first].end + self.gap

    def to_cp_sat(self, cp):
        cp.model.add(cp.start(self.second) >= cp.end(self.first) + self.gap)


def add_rules(model):
    """The first task of the model must cool for 4 before the second starts."""
    model.add_propagator(Cooling(model.tasks[0], model.tasks[1], gap=4))


def build():
    model = dueline.Model("foundry")
    furnace, mill = model.add_machine("furnace"), model.add_machine("mill")
    for part, casting, cooling, milling in [("flange", 3, 6, 2), ("housing", 5, 9, 4), ("pulley", 2, 3, 3)]:
        cast = model.add_task(f"cast {part}", casting, furnace)
        finish = model.add_task(f"mill {part}", milling, mill)
        model.add_propagator(Cooling(cast, finish, cooling))
    return model


if __name__ == "__main__":
    result = dueline.solve(build())
    print(result.status, result.objective)
    for slot in sorted(result.schedule.values(), key=lambda slot: slot.start):
        print(slot.start, slot.end, slot.task.name)
