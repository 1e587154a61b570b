from random import Random

import pytest
from enumeration import optimum

import dueline
from dueline.instances.objectives import FIRST_OBJECTIVES
from dueline.search.presolve import pooled_twin
from dueline.search.run import Run


def core_of(model):
    twin = pooled_twin(Run(model))
    return model if twin is None else twin.run.model


def orders(on_jobs):
    random, model = Random(7), dueline.Model()
    press = model.add_machine("press")
    for number in range(24):
        due = random.randint(200, 700)
        where = {"job": model.add_job(f"order {number}", due=due)} if on_jobs else {"due": due}
        model.add_task(f"T{number}", random.randint(1, 100), press, **where)
    model.minimize("tardiness")
    return model


def test_due_dates_on_jobs_of_one_task_go_to_the_dedicated_algorithm():
    on_tasks, on_jobs = dueline.solve(orders(False)), dueline.solve(model := orders(True))
    assert (on_jobs.status, on_jobs.objective) == ("optimal", on_tasks.objective)
    assert on_jobs.algorithm == on_tasks.algorithm != "auto"
    assert on_jobs.schedule.model is model and len(model.jobs) == 24


@pytest.mark.parametrize("seed", range(80))
def test_jobs_of_one_task_keep_their_optimum(seed):
    random, model = Random(seed), dueline.Model()
    press = model.add_machine("press")

    def cost():
        return {"due": random.choice([None, *range(5)]), "weight": random.randint(0, 3)}

    for number in range(3):
        job = model.add_job(f"J{number}", **cost() | {"due": number})
        model.add_task(
            f"T{number}", random.randint(1, 3), press, job=job, optional=random.random() < 0.3, **cost()
        )
    model.minimize(*random.sample(list(FIRST_OBJECTIVES), 2))
    assert dueline.solve(model).objectives == optimum(model)


def parallel(chains, width):
    model = dueline.Model()
    machines = [model.add_machine(f"M{number}") for number in range(width)]
    for number, (duration, length) in enumerate(chains):
        model.add_chain(
            [model.add_task(f"{number}.{step}", duration, machines=machines) for step in range(length)]
        )
    return model


def test_identical_machines_are_proved_as_one_resource():
    random = Random(5)
    chains = [(random.randint(8, 40), random.randint(1, 4)) for _ in range(45)]
    model, reported = parallel(chains, 14), []
    result = dueline.solve(
        model, on_solution=lambda found: reported.append(dueline.check(model, found.schedule))
    )
    work = sum(duration * length for duration, length in chains)
    assert (result.status, result.objective) == ("optimal", -(-work // 14))
    assert reported and not any(reported)
    assert all(slot.machine in model.machines for slot in result.schedule.values())


class Anything(dueline.Propagator):
    def propagate(self, store):
        pass


@pytest.mark.parametrize(
    "difference",
    [
        lambda model: model.add_break("M0", 1, 2),
        lambda model: model.add_setup("M1", "0.0", "1.0", 1),
        lambda model: model.add_task("bound", 1, "M0"),
        lambda model: model.add_task("uneven", machines={"M0": 1, "M1": 2, "M2": 1}),
        lambda model: model.add_task("instant", 0, machines=model.machines),
        lambda model: model.add_task("choosy", 1, machines=["M0", "M1"]),
        lambda model: model.add_task("roaming", 1, machines=[*model.machines, model.add_machine("M3")]),
        lambda model: model.pin("0.0", 0, "M2"),
        lambda model: model.add_propagator(Anything(model.tasks)),
    ],
)
def test_machines_that_anything_tells_apart_are_left_alone(difference):
    model = parallel([(2, 1), (3, 1)], 3)
    assert len(core_of(model).resources) == 1
    difference(model)
    assert core_of(model) is model


@pytest.mark.parametrize("seed", range(60))
def test_pools_keep_the_optimum(seed):
    random, model = Random(seed), dueline.Model()
    pool = [model.add_machine(name) for name in "MN"]
    for name in "ABCD":
        dates = {"release": random.randint(-1, 2), "due": 3, "deadline": random.choice([None, 4, 6])}
        model.add_task(name, random.randint(1, 3), machines=pool, optional=random.random() < 0.2, **dates)
    model.add_precedence(*random.sample("ABCD", 2), lag=random.randint(-1, 1))
    model.minimize(*random.sample(list(FIRST_OBJECTIVES), 2))
    assert core_of(model).resources
    assert (dueline.solve(model).objectives or None) == optimum(model)


def test_a_conflict_speaks_of_the_users_machines():
    model = dueline.Model()
    pool = [model.add_machine(name) for name in "MN"]
    for name in "ABC":
        model.add_task(name, 2, machines=pool, deadline=3)
    assert str(dueline.solve(model).conflict).endswith("one task at a time on M and N")


def test_an_earlier_plan_keeps_its_machines():
    model = parallel([(3, 1), (2, 1), (1, 1)], 3)
    late = dueline.Schedule.from_rows(model, [(f"{n}.0", 5, None, f"M{2 - n}") for n in range(3)])
    assert dueline.solve(model, initial=late).schedule.machines == [2, 1, 0]
