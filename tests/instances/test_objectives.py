"""Goals that have no name yet: weighted sums, and a term that is not regular."""

from itertools import product
from random import Random

import pytest
from enumeration import optimum

import dueline
from dueline.engine.literals import mirror
from dueline.instances.objectives import FIRST_OBJECTIVES, WeightedSum, objective_value
from dueline.instances.objectives.sums import Rates, Sum, Tardiness
from dueline.instances.objectives.term import Unit
from dueline.instances.random_models import random_model
from dueline.search.encoding.posting import TERMS
from dueline.search.encoding.sums import post_sum


class Haste(Sum):
    """How early the tasks end."""

    name, symbol, unit = "haste", "sum {w}E_j", Unit.WEIGHTED_TIME
    regular, needs_due_dates = False, True
    rates = Rates(per_unit_early=1)


def post_haste(posting, term):
    ends = [(*posting.tasks.end[item.tasks[0]], item) for item in term.items(posting.tasks.model)]
    return post_sum(
        posting.tasks, [(mirror(view), 1 + offset - item.due, item.weight) for view, offset, item in ends]
    )


def test_a_term_that_a_layer_does_not_know_is_refused():
    model = dueline.single_machine(duration=[1, 2], due=[9, 9])
    model.minimize(WeightedSum(((Haste(), 1),)))
    for algorithm in ("auto", "learning", "cp-sat", "moore"):
        with pytest.raises((dueline.UnsupportedError, dueline.ModelError), match=r"haste|unknown algorithm"):
            dueline.solve(model, algorithm=algorithm)
    with pytest.raises(dueline.ModelError, match="unknown term 'haste'"):
        WeightedSum((("haste", 1),))


@pytest.mark.parametrize("seed", range(25))
def test_a_term_that_rewards_waiting_gets_its_true_optimum(seed, monkeypatch):
    monkeypatch.setitem(TERMS.entries, Haste, post_haste)
    random = Random(seed)
    model = dueline.single_machine(
        **{
            key: [random.randint(1, most) for _ in range(3)]
            for key, most in [("duration", 2), ("due", 12), ("weight", 4)]
        }
    )
    goal = WeightedSum(((Haste(), random.randint(1, 3)), (Tardiness(), 2)))
    model.minimize(*random.choice([[goal], [goal, "makespan"], [WeightedSum(((Haste(), 1),)), "completion"]]))
    schedules = (dueline.Schedule.from_starts(model, starts) for starts in product(range(17), repeat=3))
    valid = (schedule for schedule in schedules if not dueline.check(model, schedule))
    best = min(tuple(objective_value(schedule, goal) for goal in model.objectives) for schedule in valid)
    for algorithm in ("auto", "learning"):
        result = dueline.solve(model, algorithm=algorithm)
        assert (result.status, result.objectives) == ("optimal", best)


def with_a_sum(seed, **size):
    random, model = Random(seed), random_model(seed, objective="tardiness", huge=False, **size)
    chosen = random.sample(FIRST_OBJECTIVES, random.randint(1, 3))
    model.minimize(WeightedSum(tuple((goal.sole_term, random.randint(1, 4)) for goal in chosen)))
    return model


@pytest.mark.parametrize("seed", range(60))
def test_weighted_sums_equal_enumeration(seed):
    model = with_a_sum(seed, tiny=True)
    expected = optimum(model)
    assert (dueline.solve(model).objectives or None) == expected
    heuristic = dueline.solve(model, algorithm="local-search")
    assert heuristic.schedule is None or heuristic.objectives >= expected


@pytest.mark.slow
def test_weighted_sums_equal_cp_sat():
    verdicts = [dueline.cross_validate(with_a_sum(seed), 20).verdict for seed in range(60)]
    assert "disagree" not in verdicts and verdicts.count("agree") > 50
