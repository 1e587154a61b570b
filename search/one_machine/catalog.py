"""The one-machine algorithms that can be asked for by name."""

from collections.abc import Callable
from functools import partial

from dueline.instances.features import features_of, outside_class
from dueline.instances.model import Model
from dueline.instances.objectives import Objective
from dueline.search.algorithm import Algorithm, Form, Promise
from dueline.search.encoding import posting
from dueline.search.one_machine import branch_and_bound, propagating
from dueline.search.one_machine.effort import Effort
from dueline.search.one_machine.problem import Bracket
from dueline.search.one_machine.reporting import OBJECTIVES, WITHOUT_DEADLINES, refusal, rules_for, search
from dueline.search.run import Run


def _schrage(run: Run) -> None:
    search(run, propagating.dispatch)
    if run.best is not None:
        exact = run.objective is Objective.MAKESPAN
        run.guarantee = 0 if exact else max(0, max(run.model.durations) - 1)


def _on_the_store(
    algorithm: Callable[[Bracket, frozenset[str], Effort], None], bisect: bool, run: Run
) -> None:
    """Carlier's rule is complete only if nothing else binds the tasks; else the learning search is used."""
    if run.options.branching is None and refusal(run.model) is None:
        search(run, lambda bracket, effort: algorithm(bracket, rules_for(run.options), effort))
    else:
        from dueline.search.portfolio.auto import solve_exactly

        solve_exactly(run, bisect=bisect)


def _refuse_sums(model: Model) -> str | None:
    return outside_class(model, OBJECTIVES, features_of(model)) or posting.refusal(model)


_refuse_deadlines = partial(refusal, allowed=WITHOUT_DEADLINES)

ALGORITHMS: tuple[Algorithm, ...] = (
    Algorithm(
        name="schrage",
        summary="Runs the released task that is due first; within the longest duration of the optimum",
        problem="1|r_j,prec|L_max",
        promise=Promise.ERROR_BOUND,
        refusal=_refuse_deadlines,
        solve=_schrage,
    ),
    Algorithm(
        name="mmf",
        summary="McMahon and Florian's best-first branch and bound",
        problem="1|r_j,prec|L_max",
        promise=Promise.EXACT,
        refusal=_refuse_deadlines,
        solve=partial(search, algorithm=branch_and_bound.mcmahon_florian),
    ),
    Algorithm(
        name="carlier",
        summary="Carlier's depth-first branch and bound",
        problem="1|r_j,prec|L_max",
        promise=Promise.EXACT,
        refusal=_refuse_deadlines,
        solve=partial(search, algorithm=branch_and_bound.carlier),
    ),
    Algorithm(
        name="dichotomy",
        summary="Bisects on the objective, with a propagating feasibility search for each value",
        problem="any model, L_max or C_max",
        promise=Promise.EXACT,
        refusal=_refuse_sums,
        solve=partial(_on_the_store, propagating.dichotomy, True),
        takes_branching=True,
        reads=Form.CORE,
    ),
    Algorithm(
        name="hybrid",
        summary="One branch and bound that propagates against the best value so far",
        problem="any model, L_max or C_max",
        promise=Promise.EXACT,
        refusal=_refuse_sums,
        solve=partial(_on_the_store, propagating.hybrid, False),
        takes_branching=True,
        reads=Form.CORE,
    ),
)
