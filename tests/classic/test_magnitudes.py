"""Every dedicated algorithm keeps its promise on the largest numbers that a model may have."""

from itertools import permutations
from random import Random

import pytest
from subset_programs import one_machine

import dueline

GENERAL = {"auto", "learning", "dichotomy", "hybrid", "cp-sat", "dispatch", "local-search"}
COSTS = {
    "max-lateness": lambda lateness, weights, ends: max(lateness),
    "tardiness": lambda lateness, weights, ends: sum(
        w * max(0, x) for w, x in zip(weights, lateness, strict=True)
    ),
    "late-tasks": lambda lateness, weights, ends: sum(
        w * (x > 0) for w, x in zip(weights, lateness, strict=True)
    ),
    "completion": lambda lateness, weights, ends: sum(w * end for w, end in zip(weights, ends, strict=True)),
}


def huge(random, objective):
    """Five tasks whose times and weights differ by less than floating point can tell."""
    timed = objective in ("tardiness", "completion")
    unit = 2 ** random.choice([50, 40, 25, 0])
    heavy = 2**51 // unit if timed else 2 ** random.choice([0, 18, 36, 55])

    def column(low, high):
        return [unit * random.randint(low, high) + random.randint(0, 3) for _ in range(5)]

    p, d, r = column(1, 4), column(2, 14), random.choice([column(0, 6), [0] * 5])
    if random.random() < 0.3:
        p, r = [p[0]] * 5, [p[0] * random.randint(0, 3) for _ in p]
    w = random.choice([[heavy] * 5, [heavy + random.randint(0, 3) for _ in p]])
    return one_machine(objective, p, d, release=r, weight=[1] * 5 if objective == "max-lateness" else w)


def value(model, objective, order):
    time, ends = 0, [0] * model.size
    for task in order:
        time = ends[task] = max(time, model.releases[task]) + model.durations[task]
    return COSTS[objective](
        [end - due for end, due in zip(ends, model.dues, strict=True)], model.weights, ends
    )


@pytest.mark.parametrize("objective", COSTS)
def test_promises_hold_near_the_limit_of_64_bits(objective):
    random, solved = Random(objective), 0
    for _ in range(40):
        model = huge(random, objective)
        best = min(value(model, objective, order) for order in permutations(range(5)))
        for algorithm in dueline.algorithms(model):
            if algorithm.name not in GENERAL:
                result = dueline.solve(model, algorithm=algorithm.name)
                assert result.bound is None or result.bound <= best, algorithm.name
                assert result.guarantee is None or result.objective - result.guarantee <= best, algorithm.name
                assert result.stopped_by or algorithm.promise != "exact" or result.objective == best
                solved += 1
    assert solved > 5
