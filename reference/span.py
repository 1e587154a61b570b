"""A span: no member that runs lies outside it, and one lies on each of its borders."""

from dueline.instances.constraints.span import Span
from dueline.reference.kinds import CONSTRAINTS
from dueline.reference.variables import CpSatModel


@CONSTRAINTS.enter(Span)
def add(cp: CpSatModel, span: Span) -> None:
    model = cp.model
    runs = {member: cp.present(cp.problem.names[member]) for member in span.members}
    some = model.new_bool_var("")
    model.add_max_equality(some, list(runs.values()))
    for present in cp.when(span.task):
        model.add(present == some)
    for times, outwards in ((cp.starts, -1), (cp.ends, 1)):
        borders = [model.new_bool_var("") for _ in runs]
        model.add_bool_or(borders).only_enforce_if(some)
        for (member, present), is_border in zip(runs.items(), borders, strict=True):
            margin = outwards * (times[span.task] - times[member])
            model.add(margin >= 0).only_enforce_if(present)
            model.add(margin == 0).only_enforce_if(is_border)
            model.add_implication(is_border, present)
