from collections import Counter
from itertools import combinations_with_replacement, permutations

import pytest

from dueline import Model, ModelError, UnsupportedError, solve
from dueline.classic.no_idle import five_slot_timetable
from dueline.classic.no_idle.matching import FREE, Matching
from dueline.classic.pace import Pace
from dueline.instances.derive import restricted_to
from dueline.instances.generators import no_idle_triples


def exists(prescriptions):
    """By trying every order and every first slot of every machine."""
    states = {frozenset()}
    for jobs in prescriptions:
        rows = {frozenset(enumerate(order, first)) for order in permutations(jobs) for first in range(3)}
        states = {taken | row for taken in states for row in rows if not taken & row}
    return bool(states)


def assert_justified(prescriptions):
    """The answer is a valid timetable or a true obstacle; return whether it is a timetable."""
    rows, blocked = five_slot_timetable(prescriptions)
    if rows is None:
        assert len({job for machine in blocked for job in prescriptions[machine]}) < len(set(blocked))
        return False
    for row, jobs in zip(rows, prescriptions, strict=True):
        assert Counter(row) == Counter([*jobs, None, None]) and (None, None) in (row[:2], row[3:])
    cells = [(slot, job) for row in rows for slot, job in enumerate(row) if job is not None]
    assert len(set(cells)) == len(cells)
    return True


def model_of(prescriptions, deadline=5, no_idle=True):
    model, groups = Model(), {}
    for number, jobs in enumerate(prescriptions):
        host = model.add_machine(f"M{number}", no_idle=no_idle)
        for place, job in enumerate(jobs):
            groups.setdefault(job, []).append(model.add_task(f"{number}.{place}", 1, host, deadline=deadline))
    for group in groups.values():
        model.add_no_overlap(group)
    return model


def prescriptions_of(model):
    return [model.job_of[first : first + 3] for first in range(0, model.size, 3)]


def families(jobs, machines):
    for family in combinations_with_replacement(combinations_with_replacement(range(jobs), 3), machines):
        if max(Counter(sum(family, ())).values()) <= 5:
            yield family


def test_the_criterion_agrees_with_enumeration():
    answers = Counter((assert_justified(family), exists(family)) for family in families(3, 3))
    assert set(answers) == {(True, True), (False, False)}


def test_every_family_of_four_machines_and_jobs_is_justified():
    assert {assert_justified(family) for family in families(4, 4)} == {True, False}


def test_large_families_are_justified():
    cases = [no_idle_triples(60, seed=seed, spare_jobs=seed % 8) for seed in range(30)]
    assert {assert_justified(prescriptions_of(model)) for model in cases} == {True, False}
    assert assert_justified(prescriptions_of(no_idle_triples(1000, spare_jobs=500)))


def test_the_worked_examples():
    assert assert_justified([(1, 1, 2), (1, 2, 3), (1, 1, 3), (2, 3, 4)])
    crowded = [(1, 1, 1), (1, 1, 2), (2, 2, 2)]
    # The printed network accepts the second: it has no more machines than jobs.
    assert five_slot_timetable(crowded) == five_slot_timetable([*crowded, (3, 4, 5)]) == (None, (0, 1, 2))


def test_a_job_of_five_operations_gets_the_middle_slot():
    # The first matching gives each machine its first job. Job 0 can enter only by moving job 1 along.
    prescriptions = [(1, 0, 0), (2, 0, 0), (3, 0, 2), (4, 1, 1), (5, 1, 1), (6, 2, 2), (7, 2, 3), (8, 3, 3)]
    prescriptions.append((9, 3, 9))
    matching = Matching(prescriptions, 10, Pace())
    assert not matching.cover_machines() and matching.machine_of[0] == FREE
    matching.cover_jobs_of_degree(5)
    assert {0, 1, 2, 3} <= set(matching.job_of) and len(set(matching.job_of)) == len(prescriptions)
    assert assert_justified(prescriptions)


@pytest.mark.slow
def test_the_engines_no_idle_machines_agree():
    verdicts = set()
    for seed in range(24):
        model = no_idle_triples(3 + seed % 3, seed=seed, spare_jobs=-(seed % 5 == 0))
        ours, engine = solve(model, algorithm="no-idle-five"), solve(model, algorithm="hybrid")
        assert (ours.status, ours.objective) == (engine.status, engine.objective), seed
        assert assert_justified(prescriptions_of(model)) == (engine.status == "optimal")
        verdicts.add(engine.status)
    assert verdicts == {"optimal", "infeasible"}


def test_the_conflict_lies_on_the_blocked_machines():
    result = solve(model_of([(3, 4, 5), (1, 1, 1), (1, 1, 2), (2, 2, 2)]), algorithm="no-idle-five")
    assert result.status == "infeasible" and {name[0] for name in result.conflict.tasks} == {"1", "2", "3"}


@pytest.mark.slow
def test_a_conflict_is_minimal_by_the_engines_account():
    model = no_idle_triples(4, spare_jobs=-1)
    conflict = solve(model).conflict
    tasks = set(map(model.index_of, conflict.tasks))
    assert conflict.minimal and solve(restricted_to(model, tasks), algorithm="learning").schedule is None
    assert all(solve(restricted_to(model, tasks - {task}), algorithm="learning").schedule for task in tasks)


def test_a_large_conflict_needs_no_search():
    # Minimising it with the engine is a pigeonhole problem, and did not end.
    result = solve(no_idle_triples(200, spare_jobs=-1))
    assert (
        result.stopped_by is None and result.conflict.minimal and "all are busy at 2" in str(result.conflict)
    )


def test_auto_hands_the_class_over():
    result = solve(no_idle_triples(100, seed=1, spare_jobs=20))
    assert (result.algorithm, result.status, result.objective) == ("no-idle-five", "optimal", 5)


def test_optima_other_than_five_are_left_to_the_engine():
    longer = solve(model_of([(1, 1, 1), (1, 1, 2), (2, 2, 2)], deadline=None), algorithm="no-idle-five")
    shorter = solve(model_of([(1, 2, 3)] * 3), algorithm="no-idle-five")
    assert [(r.status, r.objective) for r in (longer, shorter)] == [("optimal", 6), ("optimal", 3)]


def test_other_shapes_are_refused():
    twice = model_of([(1, 2, 3)])
    twice.add_no_overlap(["0.0", "0.1"])
    cases = {
        "exactly 3 tasks": model_of([(1, 2)]),
        "more than 5 tasks": model_of([(1, 1, 1)] * 2),
        "may idle": model_of([(1, 2, 3)], no_idle=False),
        "deadlines": model_of([(1, 2, 3)], deadline=4),
        "two no-overlap groups": twice,
    }
    for words, model in cases.items():
        with pytest.raises(UnsupportedError, match=words):
            solve(model, algorithm="no-idle-five")
    for words, prescriptions in {"must name 3 jobs": ["ab"], "'a' has 6 operations": ["aaa", "aaa"]}.items():
        with pytest.raises(ModelError, match=words):
            five_slot_timetable(prescriptions)
