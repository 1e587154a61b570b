"""A cutter lasts for a given amount of work. Changing it needs a pause on the machine.

python examples/rules/tool_change.py
"""

import dueline


class ToolChange(dueline.Propagator):
    """No more than `life` of work is done without a pause of at least `change`."""

    priority = 2

    def __init__(self, tasks, life, change):
        super().__init__(tasks)
        self.life, self.change = life, change

    def propagate(self, store):
        """Follow the tasks whose starts are fixed. Whatever else runs among them only wears the tool more."""
        fixed = [(store.earliest_start(task), task) for task in self.tasks if store.is_fixed(task)]
        run, free_at = [], None
        for start, task in sorted(fixed, key=lambda entry: (entry[0], entry[1].duration)):
            if run and start - free_at >= self.change:
                run = []
            free_at = max(free_at, start + task.duration) if run else start + task.duration
            run.append((start, task))
            if sum(member.duration for _, member in run) > self.life:
                # Only this run of tasks is to blame, not everything that was read.
                pinned = (store.starts_from, store.starts_by)
                store.fail(because=[fact(member, time) for time, member in run for fact in pinned])

    def satisfied(self, schedule):
        worn, free_at = 0, None
        for slot in sorted((schedule[task] for task in self.tasks), key=lambda slot: slot.start):
            worn = 0 if free_at is None or slot.start - free_at >= self.change else worn
            worn += slot.task.duration
            free_at = slot.end if free_at is None else max(free_at, slot.end)
            if worn > self.life:
                return False
        return True


def add_rules(model):
    model.add_propagator(ToolChange(model.tasks, life=10, change=2))


def build():
    model = dueline.Model("lathe")
    lathe = model.add_machine("lathe")
    for name, minutes in [("axle", 6), ("bush", 4), ("collar", 7), ("dowel", 3), ("eyebolt", 5)]:
        model.add_task(name, minutes, lathe)
    add_rules(model)
    return model


if __name__ == "__main__":
    result = dueline.solve(build())
    print(result.status, result.objective, {task.name: slot.start for task, slot in result.schedule.items()})
