import math
import subprocess
import sys
from itertools import combinations, count
from random import Random
from types import SimpleNamespace

import pytest

from dueline.engine.limits import LimitReached, Limits
from dueline.reference.linear import LinearProgram, Row


class Stop(Exception):
    pass


def market_split(program):
    """Cornuéjols and Dawande's family: small, and hours of work for branch and bound."""
    random = Random(1)
    chosen = [program.add_variable(0, 1, integer=True) for _ in range(50)]
    for _ in range(6):
        terms = {variable: random.randint(0, 99) for variable in chosen}
        half = sum(terms.values()) // 2
        program.add_row(
            terms | {program.add_variable(cost=1): 1, program.add_variable(cost=1): -1}, half, half
        )
    return program


def test_a_relaxation_follows_each_change():
    program = LinearProgram(Limits())
    x, y = program.add_variable(cost=-1, integer=True), program.add_variable(0, 1, cost=-3)
    row = program.add_row({x: 2, y: 2}, high=5)
    assert program.solve_relaxation() == (-4.5, [1.5, 1], [-0.5])
    assert program.solve_integer().objective == pytest.approx(-4)
    program.add_row({x: 1, y: 2}, high=2)
    assert program.solve_relaxation().objective == pytest.approx(-3)
    program.set_cost(y, 0)
    program.set_row_bounds(row, -math.inf, 3)
    assert program.solve_relaxation().objective == pytest.approx(-1.5)
    program.set_bounds(x, 4, 5)
    assert program.solve_relaxation() is None
    assert program.solve_integer() is None


@pytest.mark.parametrize("seed", range(5))
def test_lazy_cuts_give_the_heaviest_independent_set(seed):
    random = Random(seed)
    weights = [random.randint(1, 9) for _ in range(9)]
    edges = [pair for pair in combinations(range(9), 2) if random.random() < 0.4]
    program, bounds = LinearProgram(Limits()), []
    for weight in weights:
        program.add_variable(0, 1, cost=-weight, integer=True)

    def separate(values):
        return [Row({a: 1, b: 1}, high=1) for a, b in edges if values[a] + values[b] > 1.5]

    subsets = (subset for size in range(10) for subset in combinations(range(9), size))
    best = max(sum(weights[v] for v in s) for s in subsets if not set(combinations(s, 2)) & set(edges))
    solution = program.solve_integer(separate, on_bound=bounds.append, hint=dict.fromkeys(range(9), 0))
    assert [solution.objective, *bounds] == pytest.approx([-best, -best])
    assert separate(solution.values) == []


@pytest.mark.parametrize("error", [Stop, KeyboardInterrupt])
def test_a_poll_stops_a_hard_search_and_the_bound_is_kept(error):
    calls, bounds = count(), []

    def poll():
        if next(calls) > 20:
            raise error

    limits = SimpleNamespace(check=poll, remaining=lambda: None)
    with pytest.raises(error):
        market_split(LinearProgram(limits)).solve_integer(on_bound=bounds.append)
    assert bounds in ([], [0])


def test_a_time_limit_stops_a_hard_search():
    with pytest.raises(LimitReached):
        market_split(LinearProgram(Limits(0.1))).solve_integer()


def test_an_error_in_separation_is_passed_on_without_a_bound():
    def separate(values):
        raise Stop

    bounds = []
    with pytest.raises(Stop):
        market_split(LinearProgram(Limits())).solve_integer(separate, on_bound=bounds.append)
    assert bounds == []


@pytest.mark.skipif(sys.platform != "linux", reason="elsewhere SCIP may keep two lines of noise")
def test_the_solvers_print_nothing_and_leave_ctrl_c_to_python():
    code = (
        "import contextlib, signal\n"
        "from dueline.engine.limits import Limits\n"
        "from dueline.reference.linear import LinearProgram\n"
        "p = LinearProgram(Limits()); p.add_variable(0, 1, cost=-1, integer=True)\n"
        "assert p.solve_relaxation().objective == p.solve_integer(lambda values: []).objective == -1\n"
        "with contextlib.suppress(KeyboardInterrupt): signal.raise_signal(signal.SIGINT)"
    )
    assert subprocess.check_output([sys.executable, "-c", code], stderr=subprocess.STDOUT) == b""
