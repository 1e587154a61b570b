import attrs

from dueline.instances.constraint import TabularConstraint
from dueline.instances.derive import copy_of, restricted_to
from dueline.instances.random_models import random_model


def containers(thing):
    """The lists, sets and dictionaries in a model, and those in its tables."""
    if attrs.has(type(thing)):
        parts = [getattr(thing, field.name) for field in attrs.fields(type(thing))]
        tables = [
            record for record in getattr(thing, "constraints", ()) if isinstance(record, TabularConstraint)
        ]
        for part in [*(part for part in parts if isinstance(part, list | dict | set)), *tables]:
            yield from containers(part)
    else:
        yield thing
        inner = thing.values() if isinstance(thing, dict) else thing
        yield from (part for part in inner if isinstance(part, list | dict))


def test_a_copy_equals_the_restriction_to_all_tasks_and_shares_no_container():
    for seed in range(200):
        model = random_model(seed)
        twin, whole = copy_of(model), restricted_to(model, range(model.size))
        assert twin.constraints == model.constraints
        for field in attrs.fields(type(model)):
            if not field.name.startswith("_"):
                assert getattr(twin, field.name) == getattr(whole, field.name), field.name
        assert set(map(id, containers(twin))).isdisjoint(map(id, containers(model)))
        assert twin.precedences is not model.precedences
