"""The same machine, directly after, one sequence, which tasks run, and implications."""

import plants
import pytest

import dueline
from dueline.instances.formats.json_instance import instance_record
from dueline.search.portfolio.fixed_choices import fixed_choice_search
from dueline.search.run import Run


def moulds():
    """Each task is quick on a different mould, and the two may run at once."""
    model = dueline.Model()
    a, b = model.add_machine("a"), model.add_machine("b")
    model.add_task("load", machines={a: 1, b: 5})
    model.add_task("cure", machines={a: 5, b: 1})
    model.add_task("wipe", 2, optional=True)
    model.add_task("oil", 3, optional=True)
    return model


RELATIONS = [
    (lambda m: m.add_same_machine(["load", "cure", "wipe"]), 6, "load has a and cure has b"),
    (lambda m: m.add_implication(("load", "a"), [("cure", "a"), "oil"]), 3, "calls for cure on a or oil"),
    (lambda m: m.add_implication(("cure", m.machine("b")), []), 5, "the ban on cure on b"),
    (lambda m: m.add_at_least_one(["wipe", "oil"]), 2, "at least one of wipe and oil must run, but 0 do"),
    (lambda m: m.add_all_or_none(["load", "oil"]), 3, "all or none of load and oil must run, but 1 does"),
    (lambda m: m.add_choice(["wipe", "oil"], only_if="load"), 2, "must run if load does, but 0 do"),
]


@pytest.mark.parametrize(("relate", "makespan", "words"), RELATIONS)
def test_a_relation_rules_out_the_quickest_schedule(relate, makespan, words):
    model = moulds()
    quickest = dueline.solve(model).schedule
    relate(model)
    (fault,) = dueline.check(model, quickest)
    assert words in fault
    assert [dueline.solve(model, algorithm=name).objective for name in ("auto", "cp-sat")] == [makespan] * 2


def test_a_task_of_no_length_does_not_part_two_consecutive_ones():
    model = dueline.single_machine(names=["a", "b", "c", "mark"], duration=[1, 1, 1, 0])
    model.add_consecutive("a", "c")
    faults = [
        dueline.check(model, dueline.Schedule.from_starts(model, starts))
        for starts in ([0, 4, 3, 2], [0, 1, 2, 5], [1, 2, 0, 5])
    ]
    assert faults[0] == [] and "comes after b" in faults[1][0] and "starts before that ends" in faults[2][0]


def test_local_search_keeps_to_the_relations_by_fixing_their_choices():
    model = moulds()
    model.add_same_machine(["load", "cure"])
    model.add_at_least_one(["wipe", "oil"])
    run = Run(model)
    fixed_choice_search(run, 0).step(10**6)
    assert run.upper == 6 and dueline.check(model, run.best) == []


def test_a_conflict_names_the_relations_in_it():
    model = moulds()
    model.add_same_machine(["load", "cure"])
    model.add_different_machines(["load", "cure", "oil"])
    conflict = dueline.solve(model).conflict
    assert conflict.tasks == ("load", "cure")
    assert "the same machine for load and cure" in str(conflict) and "different machines" in str(conflict)


def test_an_implication_outlives_the_modes_that_pinning_takes_away(tmp_path):
    model = moulds()
    model.add_implication(("load", "a"), [("cure", "a"), "oil"])
    model.add_implication(("cure", "a"), ["wipe"])
    model.pin("cure", 0, "b")
    dueline.write(model, tmp_path / "pinned.json")
    assert (
        dueline.solve(model).objective == dueline.solve(dueline.read(tmp_path / "pinned.json")).objective == 3
    )


@pytest.mark.parametrize(
    ("call", "words"),
    [
        (lambda m: m.add_same_machine("load"), "expected a list of tasks"),
        (lambda m: m.add_different_machines(["load", "cure"], among=[]), "at least one machine"),
        (lambda m: m.add_consecutive("load", "load"), "listed twice"),
        (lambda m: m.add_same_sequence({"a": ["load"], "b": ["load", "cure"]}), "have 1 and 2 tasks"),
        (lambda m: m.add_same_sequence(["a", "b"]), "takes a mapping"),
        (lambda m: m.add_at_least_one([]), "list some"),
        (lambda m: m.add_all_or_none(["oil"], only_if="paint"), "unknown task 'paint'"),
        (lambda m: m.add_implication(("load", "fast"), []), "has no mode or machine 'fast'"),
        (lambda m: m.add_implication("oil", ("cure", m.machine("a"))), "expected a list of"),
    ],
)
def test_a_bad_relation_is_refused_and_leaves_no_trace(call, words):
    model = moulds()
    with pytest.raises(dueline.ModelError, match=words):
        call(model)
    assert instance_record(model) == instance_record(moulds())


def test_random_relations_agree_with_cp_sat_and_enumeration(tmp_path):
    assert plants.agree_with_cp_sat(range(30), "relations") > 3
    assert plants.agree_with_enumeration(range(10), "relations") > 0
    plants.survive_json(range(20), tmp_path, "relations")
