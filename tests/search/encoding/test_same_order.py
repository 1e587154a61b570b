from itertools import permutations
from random import Random

import pytest
from enumeration import optimum
from file_samples import parse, sense

import dueline
from dueline.instances.formats import dumps
from dueline.instances.random_models import random_model

# The long operations alternate, so it pays to change places half way.
TWO_JOBS = "2 4\n0 1 1 5 2 5 3 1\n0 5 1 1 2 1 3 5\n"


def best_permutation(model):
    rows = [[model.durations[t] for t in range(model.size) if model.job_of[t] == j.index] for j in model.jobs]

    def makespan(order):
        ends = [0] * len(order[0])
        for row in order:
            for stage, duration in enumerate(row):
                ends[stage] = max(ends[max(0, stage - 1)], ends[stage]) + duration
        return ends[-1]

    return min(map(makespan, permutations(rows)))


def test_a_flow_shop_names_the_flag_that_forbids_overtaking():
    free, ordered = parse(TWO_JOBS, format="jobshop"), parse(TWO_JOBS, format="jobshop", permutation=True)
    assert "--permutation" in free.notes[0] and ordered.notes == []
    overtaking = dueline.solve(free)
    assert (
        (overtaking.objective, dueline.solve(ordered).objective)
        == (14, best_permutation(ordered))
        == (14, 17)
    )
    assert dueline.check(ordered, overtaking.schedule)[0].startswith("jobs J1 and J2 change places on M")
    assert sense(parse(dumps(ordered))) == sense(ordered) != sense(free)


def test_the_flag_is_refused_where_it_can_mean_nothing():
    with pytest.raises(dueline.InputError, match="--permutation needs jobs"):
        parse("task,duration\nA,1\n", permutation=True)


@pytest.mark.parametrize("algorithm", ["auto", "learning", "cp-sat"])
@pytest.mark.parametrize("seed", range(5))
def test_flow_shops_get_their_best_permutation(seed, algorithm):
    model = dueline.generators.flow_shop(6, 5, seed=seed)
    model.add_same_order(model.machines)
    result = dueline.solve(model, algorithm=algorithm)
    assert (result.status, result.objective) == ("optimal", best_permutation(model))


def test_a_flow_shop_too_large_for_the_exact_search_gets_a_schedule():
    model = dueline.generators.flow_shop(400, 10, seed=1)
    model.add_same_order(model.machines)
    assert dueline.solve(model, on_solution=lambda result: True).schedule is not None


@pytest.mark.parametrize("seed", range(60))
def test_any_shop_equals_enumeration(seed):
    model = random_model(seed, Random(seed).choice(["job-shop", "open-shop", "flexible"]), tiny=True)
    model.add_same_order(model.machines)
    assert (dueline.solve(model).objectives or None) == optimum(model)


def test_two_tasks_at_one_instant_are_in_either_order():
    model = dueline.Model()
    m, n = model.add_machine("M"), model.add_machine("N")
    model.add_chain([model.add_task(f"{job} on M", 0, m, job=job, deadline=0) for job in "AB"])
    model.add_chain([model.add_task(f"{job} on N", 1, n, job=job) for job in "BA"])
    model.add_same_order([m, n])
    assert dueline.solve(model).objective == 2


def test_a_conflict_names_it():
    model = parse(TWO_JOBS, format="jobshop", permutation=True)
    model.deadlines[:] = [16] * model.size
    assert "one order of the jobs on M0, M1, M2 and M3" in str(dueline.solve(model).conflict)


def test_a_job_of_one_task_may_not_come_between_the_tasks_of_another():
    model = dueline.Model()
    press = model.add_machine("press")
    model.add_precedence(*(model.add_task(name, 1, press, job="pair") for name in "AB"), lag=1)
    model.add_task("C", 1, press, job=model.add_job("lone", due=2), release=1)
    model.add_same_order([press])
    model.minimize("tardiness", "makespan")
    assert dueline.solve(model).objectives == (0, 5)
