"""The sentence that goes with a conflict."""

from collections.abc import Iterator

from dueline.engine.limits import Limits
from dueline.instances.model import Model
from dueline.search.explain.arguments import arguments
from dueline.search.explain.phrases import between, lasting, listed, named
from dueline.search.explain.windows import windows_of
from dueline.search.one_machine.effort import ENDLESS


def sentence_for(part: Model) -> str:
    """Why this model has no schedule: an argument that takes in all its tasks, or else what ties them."""
    if not part.size:
        return f"no schedule satisfies {listed(list(_ties(part)))}"
    for argument in arguments(part, Limits()):
        if len(argument.tasks) == part.size:
            return argument.sentence
    if part.size == 1 and _only_breaks_can_stop(part):
        return _no_gap(part)
    fail = "cannot be scheduled" if part.size == 1 else "cannot be scheduled together"
    return f"{named(part, range(part.size))} {fail}{_span(part)}, given {listed(list(_ties(part)))}"


def _only_breaks_can_stop(part: Model) -> bool:
    """Of a single task that is long enough for its window."""
    others = (part.propagators, part.precedences, part.alternatives, *part.demands, *part.consumption)
    host = part.machine_of[0]
    return bool(part.breaks.get(host)) and not any(others) and not part.setup_time(host, None, 0)


def _no_gap(part: Model) -> str:
    need = f"{part.names[0]} needs {lasting(part, part.durations[0])}"
    breaks = f"the breaks of {part.machines[part.machine_of[0]].name}"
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
    if len(windows) < part.size or any(window.closing == ENDLESS for window in windows):
        return ""
    return " " + between(part, min(w.opening for w in windows), max(w.closing for w in windows))


def _ties(part: Model) -> Iterator[str]:
    """The constraints of the model that bear on its tasks."""
    their = "its" if part.size == 1 else "their"
    if part.deadlines.count(None) < part.size:
        yield "its window" if part.size == 1 else "their windows"
    if part.pins:
        yield f"the pinned start of {named(part, part.pins)}"
    if part.precedences:
        yield f"{their} precedences"
    yield from _machine_ties(part)
    if any(len(group) > 1 for group in part.no_overlaps):
        yield "that some may not overlap"
    for group in part.choices:
        yield f"the choice of one of {named(part, group)}"
    for resource, demands in zip(part.resources, part.demands, strict=True):
        if sum(demands.values()) > resource.capacity:
            yield f"the capacity {resource.capacity} of {resource.name}"
    for stock, amounts in zip(part.consumables, part.consumption, strict=True):
        if amounts:
            yield f"the deliveries of {stock.name}"
    for name in dict.fromkeys(rule.name for rule in part.propagators):
        yield f"the rule {name}"


def _machine_ties(part: Model) -> Iterator[str]:
    users = [0] * (len(part.machines) + 1)  # the last is NO_MACHINE
    for task in range(part.size):
        for index, _ in part.modes(task):
            users[index] += 1
    shared = []
    for machine in part.machines:
        count = users[machine.index]
        traits = {
            "setups": count and any(part.setups.get(machine.index, {}).values()),
            "breaks": count and part.breaks.get(machine.index),
            "no idle time": count > 1 and machine.no_idle,
        }
        present = [trait for trait, holds in traits.items() if holds]
        if present:
            yield f"{machine.name} with {listed(present)}"
        elif count > 1:
            shared.append(machine.name)
    if shared:
        yield f"one task at a time on {listed(shared)}" if len(part.machines) > 1 else "one task at a time"
