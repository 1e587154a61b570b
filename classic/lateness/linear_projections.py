"""Projections that take a linear program (Lazarev 2019, sections 1.4, 1.8.3 and 1.10.4).

The program only suggests the new times. They are made exact, and their distance is computed afresh.
"""

from __future__ import annotations

from collections.abc import Iterable, Mapping, Sequence
from itertools import pairwise
from math import gcd, inf, lcm
from typing import TYPE_CHECKING, NamedTuple

from dueline.classic.admission import require, unsupported
from dueline.classic.lateness import plans
from dueline.classic.lateness.projections import Projection, with_times
from dueline.classic.lateness.reductions import reduce_to_identical
from dueline.classic.pace import Pace
from dueline.instances.errors import ModelError
from dueline.instances.model import Model
from dueline.instances.modes import machines_of
from dueline.instances.values import integer

if TYPE_CHECKING:
    from dueline.reference.linear import LinearProgram

_MOST_BITS = 31
_MOST_DENOMINATOR = 10_000
_SPEED_STEPS, _WORK_STEPS = 120, 10
_MOST_ROUNDS = 10
_FIELDS = ("release", "duration", "due")


class Inequality(NamedTuple):
    """The sum of coefficient * time may not exceed `at_most`. All are integers.

    `terms` maps ("release", "duration" or "due", the name of a task) to a coefficient.
    """

    terms: Mapping[tuple[str, str], int]
    at_most: int = 0


def slack_class_rows(names: Sequence[str]) -> list[Inequality]:
    """The slack class, for tasks in this order: due dates do not fall, and slacks do not rise."""
    return _not_rising(names, {"due": -1}) + _not_rising(names, {"due": 1, "release": -1, "duration": -1})


def reversed_class_rows(names: Sequence[str]) -> list[Inequality]:
    """The reversed class, for tasks in this order: due dates do not fall, and releases do not rise."""
    return _not_rising(names, {"due": -1}) + _not_rising(names, {"release": 1})


def _not_rising(names: Sequence[str], quantity: dict[str, int]) -> list[Inequality]:
    return [
        Inequality({(f, name): sign * c for f, c in quantity.items() for name, sign in ((a, -1), (b, 1))})
        for a, b in pairwise(names)
    ]


def size_refusal(model: Model) -> str | None:
    modes = (mode.duration for modes in model.multi_mode.values() for mode in modes)
    times = (*model.releases, *model.durations, *filter(None, plans.dues_of(model)), *modes)
    if max(map(abs, times)) > 1 << _MOST_BITS:
        return f"it has times beyond 2**{_MOST_BITS}, too large for a linear program in floating point"
    return None


def refusal(model: Model) -> str | None:
    return plans.refusal(model) or size_refusal(model)


def _program(pace: Pace) -> LinearProgram:
    from dueline.reference.linear import LinearProgram

    return LinearProgram(pace.limits)


def project_linear(model: Model, rows: Iterable[Inequality]) -> Projection:
    """The nearest instance whose releases, durations and due dates satisfy `rows`.

    A task with a choice of machines has its shortest duration in the rows, and all change by the same.
    The slack class and the reversed class are linear only for one order of the tasks at a time.
    """
    require(refusal(model), plans.PROBLEM)
    return nearest_within(model, rows, Pace())


def nearest_within(model: Model, rows: Iterable[Inequality], pace: Pace) -> Projection:
    from fractions import Fraction

    from dueline.classic.inequalities import satisfiable

    size, dues = model.size, plans.dues_of(model)
    times = [*model.releases, *model.durations, *(due or 0 for due in dues)]
    dated = [due is not None and model.objectives[0].needs_due_dates for due in dues]
    # The unknowns are the changes of `times`, so that the program's numbers stay small.
    limits = [_on_changes(model, row, times, dated) for row in pace.over(rows, 5)]
    program = _distance_program(model, dated, pace)
    for terms, most in pace.over(limits, 50):
        program.add_row(terms, high=most)
    limits += [({size + task: -1}, duration) for task, duration in enumerate(model.durations)]
    guess = (program.guess_relaxation() or [])[: 3 * size]
    exact = [Fraction(change).limit_denominator(_MOST_DENOMINATOR) for change in pace.over(guess, 9)]
    if not exact or any(sum(c * exact[at] for at, c in terms.items()) > most for terms, most in limits):
        if not satisfiable(limits, pace):
            raise ModelError("no instance satisfies these inequalities")
        raise unsupported("the program's solution could not be made exact", "small coefficients")
    scale = lcm(*(change.denominator for change in exact))
    new = [int((time + change) * scale) for time, change in zip(times, exact, strict=True)]
    return with_times(
        model,
        releases=new[:size],
        duration=lambda task, mode: new[size + task] + (mode.duration - model.durations[task]) * scale,
        dues=[None if old is None else due for old, due in zip(dues, new[2 * size :], strict=True)],
        scale=scale,
    )


def _on_changes(
    model: Model, row: Inequality, times: list[int], dated: list[bool]
) -> tuple[dict[int, int], int]:
    terms = {}
    for (field, name), coefficient in row.terms.items():
        task = model.index_of(name)
        if field not in _FIELDS:
            raise ModelError(f"an inequality may use {', '.join(_FIELDS)}, not {field!r}")
        if field == "due" and not dated[task]:
            raise ModelError(f"an inequality uses the due date of task {name!r}, but the objective has none")
        terms[_FIELDS.index(field) * model.size + task] = integer(coefficient, f"a coefficient of {name!r}")
    most = integer(row.at_most, "the right side of an inequality")
    return terms, most - sum(coefficient * times[unknown] for unknown, coefficient in terms.items())


def _distance_program(model: Model, dated: list[bool], pace: Pace) -> LinearProgram:
    """Minimises the distance. Its first 3n variables change the releases, durations and due dates."""
    program = _program(pace)
    releases = [program.add_variable(-inf) for _ in pace.over(range(model.size), 20)]
    durations = [program.add_variable(-duration) for duration in pace.over(model.durations, 20)]
    dues = [program.add_variable(*((-inf, inf) if free else (0, 0))) for free in pace.over(dated, 20)]
    for changes in (releases, [due for due, free in zip(dues, dated, strict=True) if free]):
        if changes:
            _charge_spread(program, [({change: 1}, 0) for change in changes], pace, around_zero=False)
    for change in durations:
        _charge_spread(program, [({change: 1}, 0)], pace, around_zero=True)
    return program


def _charge_spread(
    program: LinearProgram, gaps: list[tuple[dict[int, float], float]], pace: Pace, *, around_zero: bool
) -> None:
    """Add to the cost the spread of some values, each a sum of terms less a constant; and of 0 if asked."""
    top = program.add_variable(0 if around_zero else -inf, cost=1)
    bottom = program.add_variable(-inf, 0 if around_zero else inf, cost=-1)
    for terms, constant in pace.over(gaps, 100):
        program.add_row({**terms, top: -1}, high=constant)
        program.add_row({**terms, bottom: -1}, low=constant)


def reduce_to_uniform(model: Model) -> Projection:
    """Each duration becomes the task's work times the machine's slowness.

    The best such pair is not a linear program, so work and slowness are fitted in turn. The distance is
    the one reached; it need not be the least, but is at most that of `reduce_to_identical`.
    """
    require(refusal(model), plans.PROBLEM)
    return with_uniform_machines(model, Pace())


def with_uniform_machines(model: Model, pace: Pace) -> Projection:
    best = reduce_to_identical(model)
    slowness = _first_slowness(model)
    reached = inf
    for _ in range(_MOST_ROUNDS if best.distance else 0):
        work = _fitted(model, slowness, pace, for_machines=False)
        fit = _uniform(model, work, slowness)
        if fit.distance >= reached:
            break
        reached, best = fit.distance, min(best, fit, key=lambda projection: projection.distance)
        slowness = _fitted(model, work, pace, for_machines=True)
    return best


def _first_slowness(model: Model) -> list[int]:
    """How much longer than at their fastest the tasks take on each machine. The last is for no machine."""
    taken, fastest = [0] * (len(model.machines) + 1), [0] * (len(model.machines) + 1)
    for task, modes in model.multi_mode.items():
        for mode in modes:
            taken[mode.machine] += mode.duration
            fastest[mode.machine] += model.durations[task]
    return [round(_SPEED_STEPS * a / b) if b else _SPEED_STEPS for a, b in zip(taken, fastest, strict=True)]


def _fitted(model: Model, fixed: list[int], pace: Pace, *, for_machines: bool) -> list[int]:
    """The best slownesses for fixed works, or the reverse. Both are counted in their steps."""
    program = _program(pace)
    count = len(model.machines) + 1 if for_machines else model.size
    unknowns = [program.add_variable(1 if for_machines else 0) for _ in pace.over(range(count), 20)]
    for task in range(model.size):
        gaps: list[tuple[dict[int, float], float]] = []
        for mode in model.modes_of(task):
            free, other = (mode.machine, task) if for_machines else (task, mode.machine)
            gaps.append(({unknowns[free]: fixed[other] / (_SPEED_STEPS * _WORK_STEPS)}, mode.duration))
        _charge_spread(program, gaps, pace, around_zero=True)
    guess = program.guess_relaxation() or [1.0] * count  # any fit will do: its distance is measured
    return [max(int(for_machines), round(value)) for value in guess[:count]]


def _uniform(model: Model, work: list[int], slowness: list[int]) -> Projection:
    steps = _SPEED_STEPS * _WORK_STEPS
    common = gcd(steps, *(work[t] * slowness[m] for t in range(model.size) for m in machines_of(model, t)))
    return with_times(
        model,
        duration=lambda task, mode: work[task] * slowness[mode.machine] // common,
        scale=steps // common,
    )
