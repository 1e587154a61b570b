"""OR-Tools CP-SAT as an algorithm. It runs only when asked for by name."""

from dueline.instances.constraints.side_constraints import SideConstraints
from dueline.instances.entities import Rule
from dueline.instances.errors import InternalError, ModelError, UnsupportedError
from dueline.instances.horizon import refuse_steep_sums
from dueline.instances.model import Model
from dueline.reference.horizon import MAX_BITS, latest_end, overflows
from dueline.reference.kinds import unknown_to_cp_sat
from dueline.search.algorithm import Algorithm, Form, Promise
from dueline.search.run import Run

# CP-SAT's own names and defaults, for the settings that matter in scheduling; each with its largest value.
_SETTINGS = {
    "linearization_level": (1, 2),
    "use_dynamic_precedence_in_disjunctive": (0, 1),
    "use_strong_propagation_in_disjunctive": (0, 1),
    "cp_model_presolve": (1, 1),
    "cp_model_probing_level": (2, 2),
    "symmetry_level": (2, 4),
}


def is_stated(rule: Rule) -> bool:
    return getattr(rule, "to_cp_sat", None) is not None


def refusal(model: Model) -> str | None:
    for rule in model.propagators:
        if not is_stated(rule):
            return f"rule {rule.name} is not stated to CP-SAT, as it has no to_cp_sat method"
    if unknown := unknown_to_cp_sat(model):
        return f"CP-SAT has not been told the meaning of {unknown}"
    if overflows(model):
        return f"its times, added up over all tasks and weights, pass CP-SAT's limit of 2**{MAX_BITS}"
    return None


def solve(run: Run) -> None:
    from dueline.reference.solver import CpSatSearch

    options = run.options
    for name, value in options.parameters.items():
        most = _SETTINGS[name][1]
        if value not in range(most + 1):
            raise ModelError(
                f"the parameter {name} of cp-sat must be an integer from 0 to {most}, not {value!r}"
            )
    search = CpSatSearch(
        limits=run.limits,
        on_schedule=run.offer,
        on_bound=run.raise_bound,
        on_later_bound=run.raise_later_bound,
        parameters={
            **options.parameters,
            "num_workers": options.workers,
            "random_seed": options.seed % 2**31,
        },
        hint=run.hint,
    )
    try:
        optima = search.solve(run.model)
    finally:
        run.nodes += search.nodes
        run.conflicts += search.conflicts
    # The run has valued the schedule by the engine's count, and CP-SAT by its own.
    if optima != (values := run.incumbent and run.incumbent.values):
        raise InternalError(f"CP-SAT's optimum is {optima}, but the best schedule has the value {values}")
    if run.model.constraints.table(SideConstraints):
        try:
            refuse_steep_sums(run.model, latest_end(run.model), in_a_chain=optima is None)
        except ModelError as error:
            raise UnsupportedError(f"CP-SAT cannot settle the model: {error}") from None
    run.prove_optimal()


CP_SAT = Algorithm(
    name="cp-sat",
    summary="Google's OR-Tools CP-SAT, the reference that Dueline is checked and timed against",
    problem="any model that can be stated to it",
    promise=Promise.EXACT,
    refusal=refusal,
    solve=solve,
    reads=Form.STATED,
    parameters={name: default for name, (default, _) in _SETTINGS.items()},
)
ALGORITHMS = (CP_SAT,)
