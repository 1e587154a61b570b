"""One-machine models for tests, and their truth by a table over all subsets of tasks."""

import random
from itertools import combinations

from hypothesis import strategies as st

import dueline

# The monograph's tables 1.1 and 3.3, and the smallest instance on which Schrage's rule is not optimal.
A = [(7, 2, 16), (5, 4, 18), (3, 5, 13), (5, 3, 14), (1, 5, 15), (2, 3, 11), (3, 1, 12), (0, 4, 14)]
T = [
    (0, 2, 4),
    (1, 3, 8),
    (3, 1, 5),
    (6, 3, 11),
    (7, 3, 22),
    (11, 2, 17),
    (12, 5, 18),
    (19, 3, 23),
    (16, 4, 30),
]
X = [(0, 1, 1), (0, 2, 2), (2, 1, 0)]


def with_dues(jobs):
    release, duration, due = zip(*jobs, strict=True)
    return dueline.single_machine(release=release, duration=duration, due=due)


def with_deadlines(jobs):
    release, duration, deadline = zip(*jobs, strict=True)
    return dueline.single_machine(release=release, duration=duration, deadline=deadline)


def fits(model, lateness=None, tasks=None):
    """Whether the tasks can meet their deadlines, and their due dates within `lateness` if one is given."""
    tasks = frozenset(range(model.size) if tasks is None else tasks)
    earliest_end = {frozenset(): min(model.releases)}
    for _ in tasks:
        reached, earliest_end = earliest_end, {}
        for done, time in reached.items():
            for task in tasks - done:
                if any(arc.after == task and arc.before in tasks - done for arc in model.precedences):
                    continue
                end = max(time, model.releases[task]) + model.durations[task]
                due, deadline = model.dues[task], model.deadlines[task]
                if (deadline is None or end <= deadline) and (
                    None in (due, lateness) or end <= due + lateness
                ):
                    earliest_end[done | {task}] = min(end, earliest_end.get(done | {task}, end))
    return bool(earliest_end)


def random_case(seed, size, deadlines):
    """Tight and loose windows, zero lengths, negative times, undated tasks and precedences."""
    draw = random.Random(seed)
    longest = draw.choice([2, 5, 20, 10**12])
    duration = [draw.randint(draw.choice([0, 1, 1]), longest) for _ in range(size)]
    span = sum(duration) + 1
    release = [draw.choice([0, draw.randint(0, span), draw.randint(0, span)]) - span // 2 for _ in duration]
    ends = list(map(sum, zip(release, duration, strict=True)))
    due = [end + draw.choice([0, draw.randint(0, span), span]) for end in ends]
    model = dueline.single_machine(
        release=release,
        duration=duration,
        due=[date if task == 0 or draw.random() < 0.9 else None for task, date in enumerate(due)],
        deadline=[
            end + draw.randint(0, span // 2) if deadlines and draw.random() < 0.6 else None for end in ends
        ],
    )
    density = draw.choice([0, 0, 0.15])
    for before, after in combinations(draw.sample(model.names, size), 2):
        if draw.random() < density:
            model.add_precedence(before, after)
    return model


def cases(deadlines=None, most=8):
    hard = st.booleans() if deadlines is None else st.just(deadlines)
    return st.builds(random_case, st.integers(0, 10**9), st.integers(1, most), hard)
