"""No-wait and blocking shops, against the textbook recurrences for flow shops."""

import subprocess
import sys
from itertools import accumulate, pairwise, permutations
from random import Random

import pytest
from file_samples import LAYOUTS, parse, refusal, sense

import dueline
from dueline.instances.formats import dumps

TABLE = "job,task,machine,duration\nA,cut,saw,1\nA,bake,oven,6\nB,cut,saw,2\nB,bake,oven,1\n"


def without_waiting(jobs):
    def delay(one, other):
        return max(end - start for end, start in zip(accumulate(one), accumulate([0, *other]), strict=False))

    return sum(delay(*pair) for pair in pairwise(jobs)) + sum(jobs[-1])


def without_buffers(jobs):
    left = [0] * len(jobs[0])  # when the job before left each machine
    for times in jobs:
        now = left[0]
        for machine, time in enumerate(times):
            left[machine] = now = max([now + time, *left[machine + 1 : machine + 2]])
    return left[-1]


@pytest.mark.parametrize("seed", range(4))
@pytest.mark.parametrize(
    ("flags", "makespan"),
    [
        ("no_wait", without_waiting),
        ("blocking", without_buffers),
        ("blocking permutation", without_buffers),
        ("no_wait blocking permutation", without_waiting),
    ],
)
def test_flow_shops_get_their_best_order(seed, flags, makespan):
    random = Random(seed)
    jobs = [[random.randint(1, 20) for _ in range(4)] for _ in range(5)]
    text = "5 4\n" + "".join(" ".join(f"{m} {time}" for m, time in enumerate(job)) + "\n" for job in jobs)
    model = parse(text, **dict.fromkeys(flags.split(), True))
    result = dueline.solve(model)
    assert (result.status, result.objective) == ("optimal", min(map(makespan, permutations(jobs))))
    assert model.notes == []


def test_blocked_jobs_may_swap_machines():
    assert dueline.solve(parse("2 2\n0 3 1 3\n1 3 0 3\n", blocking=True)).objective == 6


@pytest.mark.parametrize("text", [TABLE, LAYOUTS["fjsp"], LAYOUTS["jobshop-setup"]])
def test_a_saved_variant_can_be_asked_for_again(text):
    blocking, no_wait = parse(text, blocking=True), parse(text, no_wait=True)
    assert sense(parse(text)) != sense(blocking) != sense(no_wait) != sense(parse(text))
    assert sense(parse(dumps(blocking), blocking=True)) == sense(blocking)
    assert sense(parse(dumps(blocking), no_wait=True)) == sense(no_wait)
    assert sense(parse(dumps(no_wait), blocking=True)) == sense(no_wait)


def linked(*arcs):
    model = parse(TABLE)
    model.add_task("A.pack", 1, "saw", job="A")
    for arc in arcs:
        model.add_precedence(*arc)
    return dumps(model)


def test_only_neighbours_in_one_job_are_tied():
    model = parse(linked(("A.cut", "A.pack"), ("A.bake", "A.pack", 2), ("A.cut", "B.cut")), no_wait=True)
    tied = {(model.names[a.before], model.names[a.after]): a.max_lag for a in model.precedences}
    assert tied == {
        ("A.cut", "A.bake"): 0,
        ("B.cut", "B.bake"): 0,
        ("A.bake", "A.pack"): 2,
        ("A.cut", "A.pack"): None,
        ("A.cut", "B.cut"): None,
    }


@pytest.mark.parametrize("option", ["no_wait", "blocking"])
def test_a_model_without_chains_is_refused(option):
    for layout in ("openshop", "psplib", "columns"):
        assert f"--{option.replace('_', '-')} needs jobs" in refusal(LAYOUTS[layout], **{option: True})
    assert "fork or join after A.cut" in refusal(linked(("A.cut", "A.pack")), **{option: True})
    assert "fork or join" in refusal(linked(("A.pack", "A.bake")), **{option: True})


def test_blocking_does_not_overrule_a_lag():
    assert "A.bake and A.pack, but they have a lag" in refusal(linked(("A.bake", "A.pack", 2)), blocking=True)


@pytest.mark.parametrize("option", ["no_wait", "blocking"])
def test_the_flags_reach_the_reader(option):
    flag = f"--{option.replace('_', '-')}"
    run = subprocess.run(
        [sys.executable, "-m", "dueline", "convert", "-", flag], input=TABLE, capture_output=True, text=True
    )
    assert sense(parse(run.stdout)) == sense(parse(TABLE, **{option: True}))
