import pytest

import dueline
from dueline import generators
from dueline.engine.limits import LimitReached, Limits
from dueline.instances.random_models import random_model
from dueline.search.local.dispatch import first_schedule
from dueline.search.run import Run


def dispatched(model, **fields):
    run = Run(model, **fields)
    first_schedule(run)
    if run.best is not None:
        assert dueline.check(model, run.best) == [], model.name
    return run


def shop(routes, *, no_wait=False, no_idle=False):
    model = dueline.Model()
    machines = [model.add_machine(f"M{k}", no_idle=no_idle) for k in range(len(routes[0]))]
    for job, route in enumerate(routes):
        tasks = [model.add_task(f"{job}.{k}", time, machines[host]) for k, (host, time) in enumerate(route)]
        for at in range(1, len(tasks)):
            model.add_precedence(tasks[at - 1], tasks[at], max_lag=0 if no_wait else None)
    return model


def routes_of(model, machines):
    steps = list(zip(model.machine_of, model.durations, strict=True))
    return [steps[at : at + machines] for at in range(0, model.size, machines)]


def test_every_schedule_passes_the_checker_and_most_models_get_one():
    # About one random model in seven is infeasible.
    found = sum(dispatched(random_model(seed)).best is not None for seed in range(1500))
    assert found > 1200


@pytest.mark.parametrize("jobs", [3, 40, 1200])
def test_no_wait_jobs_are_placed_as_blocks(jobs):
    assert dispatched(shop(routes_of(generators.job_shop(jobs, 5), 5), no_wait=True)).best is not None


def test_machines_that_may_not_idle_start_late_enough():
    assert dispatched(shop(routes_of(generators.flow_shop(30, 5), 5), no_idle=True)).best is not None


def test_a_task_waits_for_a_pin_that_it_would_run_into():
    model = dueline.single_machine(duration=[5, 2, 3])
    model.pin("2", 3)
    assert dispatched(model).best.starts == [5, 3, 0]


def test_a_setup_is_not_skipped_by_filling_a_gap():
    model = dueline.single_machine(duration=[2, 2])
    model.pin("2", 3)
    model.add_setup("machine", "1", "2", 2)
    assert dispatched(model).best.starts == [5, 3]


def test_the_order_and_the_machines_of_a_hint_are_kept():
    model = dueline.Model()
    for name in ("fast", "slow"):
        model.add_machine(name)
    model.add_task("A", machines={"fast": 1, "slow": 5}, release=2)
    model.add_task("B", machines={"fast": 1, "slow": 5})
    hint = dueline.Schedule.from_rows(model, [("A", 0, None, "slow"), ("B", 5, None, "slow")])
    best = dispatched(model, hint=hint).best
    assert (best.starts, best.machines) == ([2, 7], [1, 1])


def test_a_schedule_that_a_rule_rejects_is_not_offered():
    class Never(dueline.Propagator):
        def propagate(self, store):
            store.fail()

    model = dueline.single_machine(duration=[1, 2])
    model.add_propagator(Never(model.tasks))
    assert dispatched(model).best is None


def test_a_limit_stops_dispatching():
    with pytest.raises(LimitReached):
        dispatched(generators.job_shop(50, 10), limits=Limits(0))
