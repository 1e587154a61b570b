import math
import subprocess
import sys
import threading
from fractions import Fraction
from itertools import combinations, count, product
from operator import mul
from random import Random
from types import SimpleNamespace

import pytest
from ortools.math_opt.python import mathopt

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
    x, y = program.add_variable(0, 9, cost=-1, integer=True), program.add_variable(0, 1, cost=-3)
    program.add_row({x: 2, y: 2}, high=5)
    assert program.bound_relaxation() == (Fraction(-9, 2), [1.5, 1])
    assert program.guess_integers() == pytest.approx([1, 1])
    program.add_row({x: 1, y: 2}, high=2)
    assert program.guess_relaxation() == pytest.approx([0, 1])
    program.set_bounds(x, 4, 5)
    assert program.bound_relaxation() == (math.inf, None)
    assert program.guess_relaxation() is None and program.guess_integers() is None


def random_program(random, base):
    """Four 0/1 variables, and the least cost of a whole point."""
    program = LinearProgram(Limits())
    costs = [-base - random.randint(0, 9) for _ in range(4)]
    rows = [([random.randint(-3, 6) for _ in costs], random.randint(-2, 8)) for _ in range(3)]
    for cost in costs:
        program.add_variable(0, 1, cost=cost)
    for terms, high in rows:
        program.add_row(dict(enumerate(terms)), high=high)
    points = [x for x in product((0, 1), repeat=4) if all(sum(map(mul, a, x)) <= b for a, b in rows)]
    return program, min((sum(map(mul, costs, x)) for x in points), default=math.inf)


@pytest.mark.parametrize("base", [0, 2**70])
def test_a_bound_is_true_whatever_the_solver_says(base, monkeypatch):
    random = Random(base)
    for lying in (False, True):
        if lying:
            monkeypatch.setattr(
                mathopt.SolveResult, "dual_values", lambda _, rows: [random.gauss() for _ in rows]
            )
            monkeypatch.setattr(mathopt.SolveResult, "has_primal_feasible_solution", lambda _: False)
        for _ in range(60):
            program, least = random_program(random, base)
            assert program.bound_relaxation(None if least == math.inf else least - 1).bound <= least


def test_a_bound_is_refined_far_beyond_floating_point():
    program = LinearProgram(Limits())
    shares = [program.add_variable(0, 1, cost=3**80 + extra) for extra in (5, 1, 7, 2, 9)]
    program.add_row(dict.fromkeys(shares, 3), low=6)
    least = 2 * 3**80 + 3
    assert program.bound_relaxation().bound < least - 1
    bound, guess = program.bound_relaxation(least - 1)
    assert least - 1 < bound <= least and guess == pytest.approx([0, 1, 0, 1, 0])


@pytest.mark.parametrize("seed", range(5))
def test_lazy_cuts_give_the_heaviest_independent_set(seed):
    random = Random(seed)
    weights = [random.randint(1, 9) for _ in range(9)]
    edges = [pair for pair in combinations(range(9), 2) if random.random() < 0.4]
    program = LinearProgram(Limits())
    for weight in weights:
        program.add_variable(0, 1, cost=-weight, integer=True)

    def separate(values):
        return [Row({a: 1, b: 1}, high=1) for a, b in edges if values[a] + values[b] > 1.5]

    subsets = (subset for size in range(10) for subset in combinations(range(9), size))
    best = max(sum(weights[v] for v in s) for s in subsets if not set(combinations(s, 2)) & set(edges))
    guess = program.guess_integers(separate, hint=dict.fromkeys(range(9), 0))
    assert sum(map(mul, weights, guess)) == pytest.approx(best) and separate(guess) == []


@pytest.mark.parametrize("error", [Stop, KeyboardInterrupt])
def test_a_poll_stops_a_hard_search_and_its_thread(error):
    calls, threads = count(), threading.enumerate()

    def poll():
        if next(calls) > 20:
            raise error

    with pytest.raises(error):
        market_split(LinearProgram(SimpleNamespace(check=poll, remaining=lambda: None))).guess_integers()
    assert set(threading.enumerate()) <= set(threads)


def test_a_time_limit_stops_a_hard_search():
    with pytest.raises(LimitReached):
        market_split(LinearProgram(Limits(0.1))).guess_integers()


def test_an_error_in_separation_is_passed_on():
    def separate(values):
        raise Stop

    with pytest.raises(Stop):
        market_split(LinearProgram(Limits())).guess_integers(separate)


@pytest.mark.skipif(sys.platform != "linux", reason="elsewhere SCIP may keep two lines of noise")
def test_the_solvers_print_nothing_and_leave_ctrl_c_to_python():
    code = (
        "import contextlib, signal\n"
        "from dueline.engine.limits import Limits\n"
        "from dueline.reference.linear import LinearProgram\n"
        "p = LinearProgram(Limits()); p.add_variable(0, 1, cost=-1, integer=True)\n"
        "assert p.guess_relaxation() == p.guess_integers(lambda values: []) == [1]\n"
        "with contextlib.suppress(KeyboardInterrupt): signal.raise_signal(signal.SIGINT)"
    )
    assert subprocess.check_output([sys.executable, "-c", code], stderr=subprocess.STDOUT) == b""
