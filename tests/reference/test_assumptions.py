"""What the reference takes for granted of the installed CP-SAT."""

import pytest
from ortools.sat.python import cp_model


def solved(model, **parameters):
    solver = cp_model.CpSolver()
    # Otherwise CP-SAT takes over Ctrl-C, and afterwards leaves it to kill the process.
    for name, value in {"num_workers": 1, "catch_sigint_signal": False, **parameters}.items():
        setattr(solver.parameters, name, value)
    return solver.solve(model), solver


@pytest.mark.parametrize("presolve", [False, True])
@pytest.mark.parametrize(("start", "fits"), [(0, True), (1, False), (2, False), (3, True)])
def test_an_empty_interval_may_touch_another_but_not_sit_inside(start, fits, presolve):
    model = cp_model.CpModel()
    intervals = [model.new_fixed_size_interval_var(*span, "") for span in ((0, 3), (start, 0))]
    model.add_no_overlap(intervals)
    assert solved(model, cp_model_presolve=presolve)[0] == (cp_model.OPTIMAL if fits else cp_model.INFEASIBLE)


def test_an_absent_interval_does_not_tie_its_end_to_its_start():
    model = cp_model.CpModel()
    start, end = model.new_int_var(0, 0, ""), model.new_int_var(9, 9, "")
    model.new_optional_interval_var(start, 2, end, present := model.new_bool_var(""), "")
    status, solver = solved(model)
    assert (status, solver.value(present)) == (cp_model.OPTIMAL, 0)


@pytest.mark.parametrize(
    ("count", "bits", "factor", "valid"),
    [(1, 61, 1, True), (1, 62, 1, False), (8, 61, 1, False), (1, 59, 16, False)],
)
def test_what_could_overflow_is_refused_and_not_wrapped(count, bits, factor, valid):
    model = cp_model.CpModel()
    variables = [model.new_int_var(0, 2**bits, "") for _ in range(count)]
    model.minimize(factor * variables[0])
    assert solved(model)[0] == (cp_model.OPTIMAL if valid else cp_model.MODEL_INVALID)


def test_the_objective_is_a_float_but_values_and_the_inner_bound_are_exact():
    model, least = cp_model.CpModel(), 2**55 + 1
    model.minimize(3 * (variable := model.new_int_var(least, 2**56, "")))
    _, solver = solved(model)
    assert int(solver.objective_value) != 3 * least
    assert solver.value(3 * variable) == solver.response_proto.inner_objective_lower_bound == 3 * least


def test_an_early_stop_is_unknown_or_feasible_and_never_a_proof():
    model = cp_model.CpModel()
    starts = [model.new_int_var(0, 200, "") for _ in range(12)]
    model.add_no_overlap(model.new_fixed_size_interval_var(s, size, "") for size, s in enumerate(starts, 1))
    model.minimize(sum(starts))
    assert solved(model, max_time_in_seconds=0)[0] == cp_model.UNKNOWN
    assert solved(model, stop_after_first_solution=True, linearization_level=0)[0] == cp_model.FEASIBLE
