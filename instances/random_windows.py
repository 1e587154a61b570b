"""Seeded models on the brink of infeasibility, where a conflict hides among many harmless tasks."""

from random import Random

from dueline.instances.model import Model
from dueline.instances.random_large import SIZES


def tight_model(random: Random, kind: str) -> Model:
    """Windows around a hidden schedule on one machine or on parallel ones. A few may just miss it."""
    model, longest = Model("tight"), random.choice((3, 9, 30))
    count = 1 if kind == "one-machine" else random.randint(2, 3)
    machines = [model.add_machine(f"M{number + 1}") for number in range(count)]
    ready, rows = dict.fromkeys(machines, 0), []
    for _ in range(random.randint(4, SIZES[-1])):
        machine, duration = random.choice(machines), random.randint(1, longest)
        rows.append((machine, ready[machine], duration))
        ready[machine] += duration + random.choice((0, 0, 1))
    slack, bound = longest * random.randint(1, 4), random.choice((0.2, 0.6, 1))
    miss = random.choice((0, 0, longest))
    for number, (machine, start, duration) in enumerate(random.sample(rows, len(rows)), 1):
        release = start - random.randint(0, slack)
        deadline = max(release, start + random.randint(-miss, slack)) + duration
        model.add_task(
            f"T{number}",
            duration,
            machines=machines if random.random() < 0.2 else [machine],
            release=release,
            deadline=deadline if random.random() < bound else None,
        )
    return model
