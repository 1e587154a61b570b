import json
from pathlib import Path

import attrs
import pytest
from file_samples import parse, refusal

import dueline
from dueline.instances.formats import dumps, result_record
from dueline.instances.objectives import objective_value
from dueline.instances.random_models import random_model

STORED = Path(__file__).parents[2] / "formats/stored"
INSTANCE = (STORED / "instance-v1.json").read_text()


def fields(model):
    names = (field.name for field in attrs.fields(dueline.Model))
    return {name: getattr(model, name) for name in names if name[0] != "_" and name != "lineage"}


def test_every_field_of_a_model_survives():
    for seed in range(300):
        model = random_model(seed, "mixed" if seed % 2 else None)
        assert fields(parse(dumps(model))) == fields(model), seed


def test_version_1_is_read_and_written_as_stored():
    model = parse(INSTANCE)
    assert dumps(model) == INSTANCE
    schedule = dueline.read_schedule(STORED / "result-v1.json", model)
    assert (schedule.starts[:2], schedule.ends[:2], schedule.skipped) == ([2, 8], [7, 11], {2})
    assert dueline.check(model, schedule) == []
    values = tuple(objective_value(schedule, objective) for objective in model.objectives)
    facts = {"status": "optimal", "objective": values[0], "bound": values[0], "objectives": values}
    result = dueline.Result(model=model, schedule=schedule, seconds=0.25, algorithm="auto", **facts)
    assert dumps(result) == (STORED / "result-v1.json").read_text()


@pytest.mark.parametrize(
    ("old", "new", "message"),
    [
        ('"version": 1', '"version": 3', "version 3, newer than 2; upgrade"),
        ("dueline-instance", "dueline-result", "but this has 'dueline-result'"),
        ('"deadline": 30', '"dedline": 30', "tasks[2]: unknown key 'dedline' (did you mean 'deadline'?)"),
        ('"pins"', '"propagators"', "unknown key 'propagators'"),
        ('"due": 5', '"due": 5, "due": 6', "'due' appears twice"),
        ('"duration": 4', '"duration": 2.5', "tasks[0]: the duration of task 'cut' must be an integer"),
        ('"pauses": true', '"pauses": "no"', "must be true or false"),
        ('"after": "bake"', '"after": "fry"', "precedences[0]: unknown task 'fry'"),
        ('"capacity": 2}', '"capacity": 2},', "line 16: not valid JSON"),
        ('"every feature"', "[" * 40 + "]" * 40, "limit of 32 levels"),
        ('"1/2"', '"1/0"', "positive ratio"),
    ],
)
def test_a_fault_is_named_with_its_place(old, new, message):
    assert message in refusal(INSTANCE.replace(old, new))


def test_brackets_in_a_name_are_not_nesting():
    name = '\\"' + "[" * 99
    assert parse(INSTANCE.replace('"every feature"', json.dumps(name))).name == name


def test_custom_rules_are_never_dropped_unasked():
    class Cooling:
        name, tasks, accepts = "Cooling", (), None

    model = parse(INSTANCE)
    model.add_propagator(Cooling())
    with pytest.raises(dueline.InputError, match=r"'Cooling'.*drop_rules"):
        dumps(model)
    assert "'Cooling'" in parse(dumps(model, drop_rules=True)).notes[0]


def test_the_record_of_an_infeasible_model():
    conflict = dueline.Conflict(("cut", "bake"), True, "they do not fit")
    record = result_record(dueline.Result(model=parse(INSTANCE), status="infeasible", conflict=conflict))
    assert record["conflict"] == {"tasks": ["cut", "bake"], "minimal": True, "explanation": "they do not fit"}
    assert (record["objective"], record["schedule"]) == (None, None)
