"""The sentence that goes with a conflict."""

from collections.abc import Iterator
from operator import itemgetter

from dueline.engine.limits import Limits
from dueline.engine.vectors import INFINITY
from dueline.instances.constraint import TabularConstraint, Topic
from dueline.instances.constraints.breaks import Breaks
from dueline.instances.model import Model
from dueline.instances.modes import tasks_by_machine
from dueline.instances.owners import owner_name
from dueline.instances.phrases import listed, named
from dueline.search.explain.arguments import arguments
from dueline.search.explain.phrases import between, lasting
from dueline.search.explain.windows import windows_of


def sentence_for(part: Model) -> str:
    """Why this model has no schedule: an argument that takes in all its tasks, or else what ties them."""
    if not part.size:
        return f"no schedule satisfies {listed(_ties(part))}"
    for argument in arguments(part, Limits()):
        if len(argument.tasks) == part.size:
            return argument.sentence
    if part.size == 1 and _only_breaks_can_stop(part):
        return _no_gap(part)
    fail = "cannot be scheduled" if part.size == 1 else "cannot be scheduled together"
    return f"{named(part, range(part.size))} {fail}{_span(part)}, given {listed(_ties(part))}"


def _only_breaks_can_stop(part: Model) -> bool:
    """Of a single task that is long enough for its window."""
    others = (r for r in part.constraints if r.topic is not Topic.DATES and not isinstance(r, Breaks))
    if any(any(record.words(part)) for record in others) or part.propagators or part.multi_mode:
        return False
    return not part.setup_time(part.machine_of[0], None, 0) and bool(_calendars(part))


def _calendars(part: Model) -> list[str]:
    """Those whose breaks bind its one task."""
    owners = part.constraints.table(Breaks).owners(part, 0, part.modes_of(0)[0])
    return [owner_name(part, owner) for owner in owners]


def _no_gap(part: Model) -> str:
    need = f"{part.names[0]} needs {lasting(part, part.durations[0])}"
    breaks = f"the breaks of {listed(_calendars(part))}"
    if part.pins:
        start = part.time_scale.show_time(part.pins[0])
        return f"{need} from its pinned start at {start}, which {breaks} forbid"
    span = _span(part) or f" from {part.time_scale.show_time(part.releases[0])} on"
    if part.pausing:
        return f"{need}{span}, and {breaks} leave less"
    return f"{need} in one piece, and fits no gap that {breaks} leave{span}"


def _span(part: Model) -> str:
    """The window of all the tasks, if they have one."""
    windows = windows_of(part).values()
    if len(windows) < part.size or any(window.closing == INFINITY for window in windows):
        return ""
    return " " + between(part, min(w.opening for w in windows), max(w.closing for w in windows))


def _ties(part: Model) -> list[str]:
    """The constraints of the model that bear on its tasks."""
    windows = ["its window" if part.size == 1 else "their windows"]
    ties = [(record.topic, words) for record in part.constraints for words in record.words(part)]
    ties += ((Topic.MACHINES, words) for words in _machine_ties(part))
    ties.sort(key=itemgetter(0))
    rules = [f"the rule {rule.name}" for rule in part.propagators]
    has_deadlines = part.deadlines.count(None) < part.size
    return list(dict.fromkeys(windows * has_deadlines + [words for _, words in ties] + rules))


def _machine_ties(part: Model) -> Iterator[str]:
    tables = [record for record in part.constraints if isinstance(record, TabularConstraint)]
    shared = []
    for machine, users in zip(part.machines, map(len, tasks_by_machine(part)), strict=True):
        if traits := [trait for table in tables for trait in table.traits(part, machine.index, users)]:
            yield f"{machine.name} with {listed(traits)}"
        elif users > 1:
            shared.append(machine.name)
    if shared:
        yield f"one task at a time on {listed(shared)}" if len(part.machines) > 1 else "one task at a time"
