"""Batch machines."""

from random import Random

import plants
import pytest

import dueline
from dueline.instances.formats import dumps

BOTH_SOLVERS = pytest.mark.parametrize("algorithm", ["auto", "learning", "cp-sat"])


def optimum(model, algorithm="auto", **settings):
    result = dueline.solve(model, algorithm=algorithm, **settings)
    assert result.status == "optimal"
    return result.objective


def kiln(no_idle=False, **dates):
    model = dueline.Model()
    oven = model.add_machine("oven", batch=10, no_idle=no_idle)
    for name, least, size in [("bowl", 5, 6), ("cup", 4, 3), ("vase", 3, 7)]:
        model.add_task(name, (least, None), oven, size=size, family="clay", **dates)
    model.add_task("pane", 2, oven, family="glass", **dates)
    return model


def twins(**arguments):
    model = dueline.Model()
    oven = model.add_machine("oven", batch=2)
    for name in "AB":
        model.add_task(name, 3, oven, job=name, **arguments)
    return model


@BOTH_SOLVERS
@pytest.mark.parametrize(("objective", "value"), [("makespan", 3), ("completion", 6), ("flow-time", 6)])
def test_no_bound_takes_an_oven_for_an_ordinary_machine(algorithm, objective, value):
    model = twins(deadline=3)
    model.minimize(objective)
    assert optimum(model, algorithm) == value


def test_only_the_general_searches_take_an_oven():
    names = {algorithm.name for algorithm in dueline.algorithms(twins(due=3))}
    assert names == {"auto", "learning", "dichotomy", "hybrid", "cp-sat", "dispatch", "local-search"}
    assert optimum(twins(), branching="carlier") == 3


@BOTH_SOLVERS
@pytest.mark.parametrize(("objective", "value"), [("makespan", 10 + 2 + 1), ("setup-time", 2 + 1)])
def test_a_batch_is_set_up_once(algorithm, objective, value):
    model = kiln(no_idle=True)
    for before, after, time in [("clay", "clay", 2), ("clay", "glass", 1), ("glass", "clay", 4)]:
        model.add_setup("oven", before, after, time)
    model.minimize(objective)
    assert optimum(model, algorithm) == value


@BOTH_SOLVERS
def test_ovens_as_extras_are_no_pool_of_one_place_each(algorithm):
    model = dueline.Model()
    ovens = [model.add_machine(name, batch=2) for name in "XY"]
    for name in "ABCD":
        model.add_task(name, 3, needs=[dueline.any_of(ovens)])
    assert optimum(model, algorithm) == 3


@BOTH_SOLVERS
def test_jobs_that_keep_one_order_may_share_a_batch(algorithm):
    model = twins()
    saw = model.add_machine("saw")
    for job in "AB":
        model.add_precedence(model.add_task(f"cut {job}", 1, saw, job=job), job)
    model.add_same_order(["saw", "oven"])
    assert optimum(model, algorithm) == 2 + 3


@BOTH_SOLVERS
def test_directly_after_is_in_the_next_batch(algorithm):
    model = twins()
    model.add_task("C", 3, "oven")
    model.add_task("D", 3, "oven")
    model.add_consecutive("A", "B")
    assert optimum(model, algorithm) == 6


def test_a_users_rule_does_not_part_a_batch():
    class Late(dueline.Propagator):
        def propagate(self, store):
            store.set_earliest_start(self.tasks[0], 2)

    model = twins()
    for number in range(32):  # enough for the search without rules to take part
        model.add_task(f"other {number}", 1)
    model.add_propagator(Late([model.task("A")]))
    assert optimum(model) == 2 + 3


def test_the_checker_says_what_is_wrong():
    model = dueline.Model()
    oven = model.add_machine("oven", batch=3)
    for name, family in zip("ABC", "xyx", strict=True):
        model.add_task(name, 2, oven, size=2, family=family)
    assert dueline.check(model, {"A": 0, "B": 0, "C": 1}) == [
        "A and C overlap on oven at 1, but do not start and end together",
        "the batch of A and B on oven at 0 mixes families",
        "the batch of A and B on oven at 0 has size 4, but there is room for 3",
    ]


def test_conflicts_speak_of_batches():
    assert str(dueline.solve(twins(size=3)).conflict) == "A has size 3, but oven has room for 2"
    assert str(dueline.solve(kiln(deadline=9)).conflict) == (
        "bowl, vase and pane need at least 10 units in batches on oven between 0 and 9, which has 9"
    )
    model = twins(deadline=4)
    model.add_precedence("A", "B", 1, link="start-start")
    assert "oven with batches up to size 2" in str(dueline.solve(model).conflict)


def test_a_dozen_tasks_have_the_optimum_of_cp_sat():
    random, model = Random(1), dueline.Model()
    oven = model.add_machine("oven", batch=10)
    for number in range(12):
        least, size = random.randint(1, 20), random.randint(1, 8)
        model.add_task(f"T{number}", (least, None), oven, size=size, family=random.choice("abc"))
    assert optimum(model) == optimum(model, "cp-sat")


@pytest.mark.parametrize(
    ("mistake", "message"),
    [
        (
            lambda model: model.add_machine("new", batch=0),
            "the batch size of machine 'new' must be at least 1",
        ),
        (lambda model: model.add_task("new", 1, size=True), "the size of task 'new' must be an integer"),
        (
            lambda model: model.add_setup("oven", "cup", "glass", 1),
            "must be for families, not for task 'cup'",
        ),
    ],
)
def test_a_mistake_leaves_the_model_as_it_was(mistake, message):
    model = kiln()
    with pytest.raises(dueline.ModelError, match=message):
        mistake(model)
    assert dumps(model) == dumps(kiln())


def test_it_is_stored_in_json_alone_and_leaves_the_old_fingerprints_alone(tmp_path):
    assert repr(dueline.Model().add_machine("M")) == "Machine(name='M', no_idle=False)"
    assert '"version": 2' in dumps(twins())
    with pytest.raises(dueline.InputError, match=r"cannot hold.*batch"):
        dueline.write(twins(), tmp_path / "oven.xlsx")


def test_random_models(tmp_path):
    assert plants.agree_with_cp_sat(range(16), "batches")
    assert plants.agree_with_enumeration(range(6), "batches")
    assert plants.audited(range(10), "batches")
    plants.survive_json(range(5), tmp_path, "batches")
