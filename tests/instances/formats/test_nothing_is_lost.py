"""Whatever takes a model either keeps each of its features or refuses it by name."""

import pytest
from file_samples import as_file

import dueline
from dueline.classic import lateness, tardiness, unit_jobs
from dueline.instances.description import fits_version_1
from dueline.instances.features import features_of
from dueline.instances.formats import MODEL_FORMATS, dumps
from dueline.instances.formats.additions import _additions, additions
from dueline.instances.random_plants import DRAWS, plant_model
from dueline.three_field import three_field
from dueline.validation import shrink


def drawn(draw, count):
    first = count * list(DRAWS).index(draw)
    return [plant_model(seed, tiny=True, always=[draw]) for seed in range(first, first + count)]


@pytest.mark.parametrize("draw", DRAWS)
def test_a_conversion_keeps_the_optimum_or_names_what_it_lacks(tmp_path, draw):
    for model in drawn(draw, 4):
        assert not (fits_version_1(model) and any(_additions(model))), model.name
        for format in set(MODEL_FORMATS) - {"json"}:
            try:
                dueline.write(model, tmp_path / "copy", format)
            except dueline.InputError as error:
                assert f"{format} cannot hold" in str(error) and ".json" in str(error)
                lacking = [part for part in additions(model) if "earliness" not in part]  # tables hold those
                assert not lacking or any(part in str(error) for part in lacking)
            else:
                copy = dueline.read(tmp_path / "copy")
                assert additions(copy) == additions(model), (model.name, format)
                assert dueline.solve(copy).objectives == dueline.solve(model).objectives, (model.name, format)


@pytest.mark.parametrize(
    ("task", "lost"),
    [
        ({"duration": (1, 2)}, "lengths that vary"),
        ({"machines": {"saw": 1, "mill": (1, None)}}, "lengths that vary"),
        ({"duration": 1, "needs": ["saw"], "idles": True}, "tasks with 'needs'; its tasks with 'idles'"),
        ({"duration": 1, "latest_start": 4}, "tasks with 'latest_start'"),
        ({"modes": [dueline.mode(1, cost=2)]}, "modes; its modes with 'cost'"),
    ],
)
def test_the_refusal_points_to_json_alone(task, lost):
    model = dueline.Model()
    model.add_machine("saw"), model.add_machine("mill")
    model.add_task("cut", demands={model.add_resource("crew", 1): 1}, **task)
    with pytest.raises(
        dueline.InputError, match=f"^csv cannot hold this model's {lost}; write .json instead$"
    ):
        dumps(model, "csv")


OF_A_MODEL = [
    *(lateness.last_job_bound, lateness.maximize_min_lateness, lateness.project_hoogeveen),
    *(
        lateness.project_reversed,
        lateness.project_slack,
        lateness.reduce_due_dates,
        lateness.reduce_durations,
    ),
    *(
        lateness.reduce_releases,
        lateness.reduce_to_identical,
        lateness.reduce_to_uniform,
        lateness.reduce_to_unit,
    ),
    *(lateness.outside_hoogeveen_class, lateness.outside_reversed_class, lateness.outside_slack_class),
    unit_jobs.level_schedule,
    lambda model: unit_jobs.violated_path_cuts(model, [{1: 1.0}] * model.size),
    lambda model: lateness.distance(model, model),
    lambda model: lateness.least_makespan(model, 100),
    lambda model: lateness.minimize_max_cost(model, lambda task, end: end),
    lambda model: lateness.project_linear(model, []),
    lambda model: tardiness.nearest_times(model, []),
    lambda model: tardiness.supplied_schedule(model, model.tasks),
    lambda model: tardiness.tardiness_distance(model, model),
    lambda model: unit_jobs.cheapest_slots(model, 9, lambda task, slot: slot),
    lambda model: unit_jobs.slot_windows(model, 9),
]


def unit_tasks():
    return dueline.single_machine(duration=[1, 1, 1], due=[2, 1, 3])


CHANGES = {
    "range": lambda model: model.add_task("4", (1, 3), "machine", due=2),
    "modes": lambda model: model.add_task("4", modes=[dueline.mode(1, "machine", cost=1)], due=2),
    "needs": lambda model: model.add_task("4", 1, "machine", needs=[model.add_machine("jig")], due=2),
    "earliest end": lambda model: model.add_task("4", 1, "machine", due=2, earliest_end=9),
    "blocking": lambda model: model.add_blocking("1", "2"),
    "directly after": lambda model: model.add_consecutive("1", "2"),
    "calendar": lambda model: model.add_break(model, 0, 2),
}


@pytest.mark.parametrize("change", CHANGES)
@pytest.mark.parametrize("objective", ["max-lateness", "tardiness", "makespan"])
def test_the_classic_functions_refuse_what_they_do_not_know(change, objective):
    model = unit_tasks()
    model.minimize(objective)
    CHANGES[change](model)
    for function in OF_A_MODEL:
        with pytest.raises(dueline.UnsupportedError):
            function(model)
    assert three_field(model).split("|")[1] not in ("", "p_j=1")


@pytest.mark.parametrize("draw", DRAWS)
def test_a_shrunk_case_keeps_the_features_at_fault_when_it_is_saved(draw):
    for model in drawn(draw, 1):
        wanted = set(additions(model))
        small = shrink(model, lambda part, wanted=wanted: wanted <= set(additions(part)))
        again = dueline.read(as_file(dumps(small)))
        assert wanted <= set(additions(again)) and features_of(again) == features_of(small), model.name
        assert dueline.solve(again).objectives == dueline.solve(small).objectives, model.name


def test_shrinking_ends_although_dropping_either_job_only_swaps_the_two():
    model = dueline.Model()
    for name in "AB":
        model.add_task(name, 5, job=name)
    small = shrink(model, lambda part: part.size == 2 and len(set(part.job_of) - {-1}) == 2)
    assert small.durations == [0, 0]
