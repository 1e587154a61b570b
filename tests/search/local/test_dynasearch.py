import random
from itertools import permutations

from librt.random import Random

import dueline
from dueline import Objective, Schedule
from dueline.instances.objectives import objective_value
from dueline.search.local.dynasearch import Dynasearch


def instance(seed, size):
    draw = random.Random(seed)
    return dueline.single_machine(
        duration=[draw.randint(1, 9) for _ in range(size)],
        release=[-3] * size,
        due=[draw.randint(-5, 3 * size) for _ in range(size)],
        weight=[draw.randint(0, 5) for _ in range(size)],
    )


def cost(model, order):
    return objective_value(Schedule.from_order(model, order), Objective.TARDINESS)


def started(model):
    search = Dynasearch(model, Objective.TARDINESS, Random(0))
    search.adopt(Schedule.from_order(model, range(model.size)))
    return search


def test_a_pass_gains_what_it_predicts_and_no_less_than_any_one_move():
    for seed in range(40):
        model = instance(seed, 9)
        search, order = started(model), list(range(9))
        while search.rated < 9:
            search.advance(1, -1)
        predicted = cost(model, order) - search.gain[9]
        search.advance(1, -1)
        assert search.value() == predicted == cost(model, list(search.best_order))
        for one, other in permutations(order, 2):
            swapped, inserted = order[:], order[:]
            swapped[one], swapped[other] = other, one
            inserted.insert(other, inserted.pop(one))
            assert predicted <= min(cost(model, swapped), cost(model, inserted))


def test_small_optima_equal_enumeration():
    for seed in range(15):
        model = instance(seed, 6)
        search = started(model)
        search.advance(50_000, -1)
        assert search.value() == min(cost(model, order) for order in permutations(range(6)))
