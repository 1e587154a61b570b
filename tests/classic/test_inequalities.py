from fractions import Fraction
from itertools import product
from random import Random

import pytest

import dueline
from dueline.classic import lateness, tardiness
from dueline.classic.inequalities import satisfiable
from dueline.classic.pace import Pace
from dueline.reference.linear import LinearProgram


def by_elimination(rows, size):
    """Fourier and Motzkin's method, on rows whose last number is the limit."""
    for at in range(size):
        scaled = [[Fraction(c, abs(row[at]) or 1) for c in row] for row in rows]
        pairs = product((row for row in scaled if row[at] > 0), (row for row in scaled if row[at] < 0))
        rows = [
            *(row for row in scaled if not row[at]),
            *([*map(sum, zip(*pair, strict=True))] for pair in pairs),
        ]
    return all(row[-1] >= 0 for row in rows)


def test_the_simplex_method_agrees_with_elimination():
    random, verdicts = Random(0), []
    for _ in range(300):
        rows = [[random.randint(-2, 2) for _ in range(4)] for _ in range(random.randint(1, 7))]
        verdicts.append(satisfiable([(dict(enumerate(row[:3])), row[3]) for row in rows], Pace()))
        assert verdicts[-1] == by_elimination(rows, 3)
    assert min(verdicts.count(True), verdicts.count(False)) > 30


def test_inequalities_are_not_called_contradictory_on_the_solvers_word(monkeypatch):
    monkeypatch.setattr(LinearProgram, "guess_relaxation", lambda program: None)
    model = dueline.single_machine(duration=[5], due=[9])
    possible, impossible = ([lateness.Inequality({("duration", "1"): 1}, most)] for most in (0, -1))
    with pytest.raises(dueline.UnsupportedError, match="could not be made exact"):
        lateness.project_linear(model, possible)
    with pytest.raises(dueline.ModelError, match="no instance"):
        lateness.project_linear(model, impossible)
    model.minimize("tardiness")
    with pytest.raises(dueline.UnsupportedError, match="could not be solved"):
        tardiness.nearest_times(model, possible)
    assert tardiness.nearest_times(model, impossible) is None
