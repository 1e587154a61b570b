"""A furnace is loaded only at a change of shift, when both crews are there.

python examples/rules/shift_starts.py
"""

import dueline


class StartsAtShiftChange(dueline.Propagator):
    """The task starts at a multiple of `shift`."""

    def __init__(self, task, shift):
        super().__init__([task])
        self.task, self.shift = task, shift

    def propagate(self, store):
        earliest, latest = store.earliest_start(self.task), store.latest_start(self.task)
        after, before = -(-earliest // self.shift) * self.shift, latest // self.shift * self.shift
        # A wider reason teaches the search more: any start past the last change waits for the next.
        store.set_earliest_start(self.task, after, [store.starts_from(self.task, after - self.shift + 1)])
        store.set_latest_start(self.task, before, [store.starts_by(self.task, before + self.shift - 1)])

    def satisfied(self, schedule):
        return schedule[self.task].start % self.shift == 0

    def to_cp_sat(self, cp):
        cp.model.add_modulo_equality(0, cp.start(self.task), self.shift)


def add_rules(model):
    for task in model.tasks:
        model.add_propagator(StartsAtShiftChange(task, shift=8))


def build():
    model = dueline.Model("heat treatment")
    furnace = model.add_machine("furnace")
    for name, hours, release, due in [("gears", 6, 0, 20), ("shafts", 11, 3, 24), ("springs", 7, 1, 16)]:
        model.add_task(name, hours, furnace, release=release, due=due)
    add_rules(model)
    return model


if __name__ == "__main__":
    result = dueline.solve(build())
    print(result.status, result.objective, {task.name: slot.start for task, slot in result.schedule.items()})
