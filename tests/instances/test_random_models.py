from random import Random

import pytest

import dueline
from dueline.instances.features import Feature, features_of
from dueline.instances.formats import dumps
from dueline.instances.horizon import refuse_overflow
from dueline.instances.objectives import FIRST_OBJECTIVES
from dueline.instances.random_models import KINDS, add_other_kinds, random_model
from dueline.instances.random_plants import plant_model


@pytest.mark.parametrize("tiny", [False, True])
def test_every_feature_and_objective_comes_up(tiny):
    models = [random_model(seed, tiny=tiny) for seed in range(200)]
    for seed, model in enumerate(models):
        add_other_kinds(model, Random(seed), tiny=tiny)
    plants = [plant_model(seed, tiny=tiny) for seed in range(200)]
    assert set().union(*map(features_of, models + plants)) >= set(Feature) - {Feature.RULES}
    assert {objective for model in models for objective in model.objectives} == set(FIRST_OBJECTIVES)
    assert any(min(model.releases) < 0 for model in models)
    assert any(model.pausing for model in models) and any(model.choices for model in models)
    assert any(max(model.releases) > 2**40 for model in models) != tiny
    assert max(model.size for model in models) == (4 if tiny else 12)
    for model in models:
        assert model.has_due_dates or not any(objective.needs_due_dates for objective in model.objectives)


@pytest.mark.parametrize("kind", KINDS)
def test_one_seed_gives_one_model(kind):
    assert dumps(random_model(5, kind)) == dumps(random_model(5, kind)) != dumps(random_model(6, kind))


def test_huge_models_are_within_the_range_of_the_solvers():
    for seed in range(200):
        refuse_overflow(random_model(seed, huge=True))


def test_a_given_objective_is_the_only_one():
    assert {random_model(seed, objective="tardiness").objectives for seed in range(30)} == {("tardiness",)}


def test_an_unknown_kind_is_refused():
    with pytest.raises(dueline.ModelError, match="unknown kind of model 'flow'"):
        random_model(0, "flow")
