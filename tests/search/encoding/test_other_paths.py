"""What only large models reach, or both solvers take on trust, tried on small ones: the optimum must stay."""

import pytest

import dueline
from dueline.instances.horizon import horizon
from dueline.instances.random_plants import plant_model

ENCODING = "dueline.search.encoding"


def wider(model, goals):
    return horizon(model, goals) + min(2 * (horizon(model, goals) - min(model.releases)) + 50, 10**6)


CHANGES = {
    "a wider horizon": {"encoding.horizon": wider},
    "the encodings of large models": {
        "machines.PAIR_BUDGET": 0,
        "resources.PAIR_BUDGET": 0,
        "reservoirs._MOST_PAIRS": 0,
        "needs._MOST_NEEDS_TO_COMBINE": 1,
        "timing._MOST_USERS": 0,
        "linear_sums._NARROW": 1,
        "orders._MOST_TASKS_FOR_CLOSURE": 0,
    },
}


def proved(model):
    result = dueline.solve(model, 0.5, algorithm="learning")
    return result.objectives if result.status in ("optimal", "infeasible") else None


def compare(seeds, change):
    """Returns how many models have a schedule and were proved both ways."""
    count = 0
    for model in map(plant_model, seeds):
        usual = proved(model)
        with pytest.MonkeyPatch.context() as patch:
            for name, value in CHANGES[change].items():
                patch.setattr(f"{ENCODING}.{name}", value)
            changed = proved(model)
        if None not in (usual, changed):
            assert changed == usual, model.name
            count += bool(usual)
    return count


@pytest.mark.parametrize("change", CHANGES)
def test_the_optimum_stays(change):
    assert compare(range(100), change) > 30
