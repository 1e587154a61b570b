import attrs

from dueline.instances.derive import copy_of, restricted_to
from dueline.instances.random_models import random_model


def test_a_copy_equals_the_restriction_to_all_tasks_and_shares_no_container():
    for seed in range(200):
        model = random_model(seed)
        twin, whole = copy_of(model), restricted_to(model, range(model.size))
        for field in attrs.fields(type(model)):
            value = getattr(twin, field.name)
            if not field.name.startswith("_"):
                assert value == getattr(whole, field.name), field.name
            if isinstance(value, list | dict | set):
                assert value is not getattr(model, field.name), field.name
