"""A job of one task is that task. With its due date and weight there, the dedicated algorithms see them."""

from collections import Counter

import attrs

from dueline.instances.derive import copy_of
from dueline.instances.entities import NO_JOB
from dueline.instances.model import Model
from dueline.instances.objectives.maxima import Maximum
from dueline.instances.objectives.term import EndTerm
from dueline.search.presolve.rewrite import Rewrite
from dueline.search.run import Run


def dissolve_lone_jobs(run: Run) -> Rewrite | None:
    """None unless the objectives count such a job, and count just the same without it."""
    model, terms = run.model, run.terms
    on_ends = [term for term in terms if isinstance(term, EndTerm)]
    counted = {job for term in on_ends for job, date in enumerate(term.job_dates(model)) if date is not None}
    if not counted or len(on_ends) < len(terms):
        return None
    if any(kind.sees_jobs for kind, _ in model.constraints.by_kind()):
        return None
    sizes = Counter(model.job_of)
    if all(sizes[job] > 1 for job in counted):
        return None
    core = _without_jobs(model, {job.index for job in model.jobs if sizes[job.index] <= 1})
    is_same = all(_counted(term, core) == _counted(term, model) for term in on_ends)
    return Rewrite(model, core) if is_same else None


def _without_jobs(model: Model, dissolved: set[int]) -> Model:
    """Their releases and deadlines are on their tasks already."""
    core = copy_of(model)
    kept = [job for job in model.jobs if job.index not in dissolved]
    core.jobs[:] = (attrs.evolve(job, index=place) for place, job in enumerate(kept))
    new_index = {job.index: place for place, job in enumerate(kept)}
    core.job_of = [new_index.get(job, NO_JOB) for job in model.job_of]
    for task, owner in enumerate(model.job_of):
        if owner in dissolved:
            job, own_due = model.jobs[owner], model.dues[task]
            if job.due is not None or own_due is None:
                core.weights[task] = job.weight
                if job.earliness_weight is not None:
                    core.earliness_weights[task] = job.earliness_weight
            core.dues[task] = min((due for due in (job.due, own_due) if due is not None), default=None)
    return core


def _counted(term: EndTerm, model: Model) -> object:
    return term.due_dates(model) if isinstance(term, Maximum) else sorted(term.items(model))
