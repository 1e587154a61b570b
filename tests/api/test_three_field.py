import pytest

import dueline
from dueline import generators
from dueline.three_field import three_field


@pytest.mark.parametrize(
    ("model", "expected"),
    [
        (generators.lateness_l(5), "1|r_j|L_max"),
        (generators.potts_van_wassenhove(5), "1||sum T_j"),
        (generators.late_jobs_s(5), "1|r_j|sum w_j U_j"),
        (generators.job_shop(5, 4), "J4||C_max"),
        (generators.flow_shop(5, 4), "F4||C_max"),
        (generators.open_shop(5, 4), "O4||C_max"),
        (generators.flexible_shop(5, 4), "FJ4||C_max"),
        (generators.project(20), "PS|res, prec|C_max"),
    ],
)
def test_the_families_have_their_textbook_classes(model, expected):
    assert three_field(model) == expected


def test_parallel_machines_chains_and_several_objectives():
    model = dueline.Model()
    hosts = [model.add_machine(name) for name in "XY"]
    model.add_chain([model.add_task(name, 1, machines=hosts) for name in "ABC"])
    model.minimize("makespan", "completion")
    assert three_field(model) == "P2|chains, p_j=1|Lex(C_max, sum C_j)"
    model.add_task("D", machines={"X": 1, "Y": 2})
    model.add_precedence("A", "D")
    assert three_field(model).startswith("R2|prec|")


def test_a_cycle_is_no_chain():
    model = dueline.single_machine(duration=[1, 2])
    model.add_precedence("1", "2")
    model.add_precedence("2", "1")
    assert three_field(model) == "1|prec|C_max"


def test_modes_on_one_machine_are_no_choice_of_machines():
    model = dueline.Model()
    for name in "XY":
        model.add_task(name, modes=[dueline.mode(2, model.add_machine(name)), dueline.mode((2, 5), name)])
    assert three_field(model) == "G2|modes|C_max"
    model.add_blocking("X", "Y")
    model.add_span(model.add_task("all", 0), ["X", "Y"])
    assert three_field(model) == "PS|block, spans, modes|C_max"
