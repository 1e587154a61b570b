"""Small one-machine instances, and what listing all their orders gives."""

from itertools import permutations
from operator import le
from random import Random

from dueline import single_machine


def machine(*triples):
    """From (release, duration, due) triples."""
    releases, durations, dues = zip(*triples, strict=True)
    return single_machine(release=releases, duration=durations, due=dues)


def table_1_1():
    return single_machine(
        release=[7, 5, 3, 5, 1, 2, 3, 0],
        duration=[2, 4, 5, 3, 5, 3, 1, 4],
        due=[16, 18, 13, 14, 15, 11, 12, 14],
    )


def table_3_3():
    return single_machine(
        release=[0, 1, 3, 6, 7, 11, 12, 19, 16],
        duration=[2, 3, 1, 3, 3, 2, 5, 3, 4],
        due=[4, 8, 5, 11, 22, 17, 18, 23, 30],
    )


def triples_of(model):
    return list(zip(model.releases, model.durations, model.dues, strict=True))


def draw(kind, seed, most=6):
    """An instance of a class, by its definition. Ties and negative times are common."""
    random = Random(seed)
    size, span = random.randint(1, most), random.choice([3, 8, 20])
    r, d, slacks = ([random.randint(-2, span) for _ in range(size)] for _ in range(3))
    p = [random.randint(1, random.choice([2, 9])) for _ in range(size)]
    if kind == "slack":
        d, slacks = sorted(d), sorted(slacks, reverse=True)
        r = [d[j] - slacks[j] - p[j] for j in range(size)]
    elif kind == "hoogeveen":
        d = [r[j] + slacks[0] + random.randint(0, p[j]) for j in range(size)]
    elif kind == "reversed":
        r, d = sorted(r, reverse=True), sorted(d)
    elif kind == "close":
        d = [d[0] + random.randint(0, p[j]) for j in range(size)]
    elif kind == "spaced":
        r, d = sorted(r, reverse=True), [sum(p[: j + 1]) + sorted(d)[j] for j in range(size)]
    triples = list(zip(r, p, d, strict=True))
    random.shuffle(triples)
    return machine(*triples)


def all_ends(model):
    """For each order, the (task, end) pairs of its earliest schedule."""
    for order in permutations(range(model.size)):
        time, ends = min(model.releases), []
        for task in order:
            time = max(time, model.releases[task]) + model.durations[task]
            ends.append((task, time))
        yield ends


def undominated(points):
    points = set(points)
    return sorted(p for p in points if not any(q != p and all(map(le, q, p)) for q in points))


def front(model):
    """The best (makespan, maximum lateness) pairs."""
    dues = model.dues
    return undominated((ends[-1][1], max(end - dues[task] for task, end in ends)) for ends in all_ends(model))


def least_lateness(model):
    return front(model)[-1][1]


def order_of(schedule):
    """Task numbers from 1, as the monograph prints them."""
    return [task + 1 for task in sorted(range(len(schedule)), key=schedule.starts.__getitem__)]
