"""The integer solver's search over the sets of jobs on time (Sadykov 2008; Lazarev 2019, chapter 4).

Every set that it proposes is scheduled, in integers, before it counts. What it rules out does not count.
"""

from dueline.classic.late_jobs.energy import Cut
from dueline.classic.late_jobs.jobs import WeightedJobs
from dueline.classic.late_jobs.separation import Separator
from dueline.reference.linear import LinearProgram, Row
from dueline.search.run import Run

_MAX_COEFFICIENT = 1 << 17


def branch_and_check(run: Run, jobs: WeightedJobs, rows: list[Cut]) -> None:
    """One search tree from these rows, in which each integer point is checked as it is met."""
    assert run.best is not None
    ends, dues, separator = run.best.ends, run.model.dues, Separator(run, jobs)
    hint = {job: float(ends[task] <= (dues[task] or 0)) for job, task in enumerate(jobs.tasks)}
    _program(run, jobs, rows).guess_integers(
        lambda values: _separate(separator, values), hint=hint, seed=run.options.seed
    )


def loop(run: Run, jobs: WeightedJobs, rows: list[Cut]) -> None:
    """Solve the program afresh after every cut, until its point is accepted."""
    program, separator = _program(run, jobs, rows), Separator(run, jobs)
    seed = run.options.seed
    while (values := program.guess_integers(seed=seed)) and (cuts := _separate(separator, values)):
        for row in cuts:
            program.add_row(*row)


def _program(run: Run, jobs: WeightedJobs, rows: list[Cut]) -> LinearProgram:
    program = LinearProgram(run.limits)
    for weight in jobs.weights:
        program.add_variable(0, 1, cost=-weight, integer=True)
    for row in rows:
        program.add_row(*_row(row))
    return program


def _separate(separator: Separator, values: list[float]) -> list[Row]:
    separator.run.nodes += 1
    return [_row(cut) for cut in separator.cuts([job for job, value in enumerate(values) if value > 0.5])]


def _row(cut: Cut) -> Row:
    """Large coefficients are divided and rounded down: the cut stays valid, and suits floating point."""
    divisor = cut.limit // _MAX_COEFFICIENT + 1
    terms = {job: coefficient // divisor for job, coefficient in cut.terms.items() if coefficient >= divisor}
    return Row(terms, high=cut.limit // divisor)
