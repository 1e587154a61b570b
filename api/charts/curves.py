"""The panels that show a level over time: resources, materials, and the search's best and bound."""

from collections.abc import Iterator

import attrs

from dueline.charts import colors
from dueline.charts.breaks import down_spans
from dueline.charts.calendars import TOO_MANY_BREAKS, Standstills
from dueline.charts.chart import Axis, Box, Boxes, Layer, Line, Mark, Marks, Panel, Point, steps, value_axis
from dueline.charts.plan import Plan
from dueline.charts.text import printable, shortened
from dueline.charts.timeline import Timeline
from dueline.instances.amounts import amounts_in, output_of
from dueline.instances.constraints.consumables import Consumables
from dueline.instances.constraints.resources import Resources
from dueline.instances.entities import Consumable, Resource
from dueline.instances.owners import EVERY_TASK, RESOURCE
from dueline.instances.result import Result
from dueline.instances.timing import running

MOST_RESOURCES = 12
_MOST_STEPS = 10_000
_MOST_EVENTS = 500
_LEVEL_HEIGHT = 64
_PROGRESS_HEIGHT = 130
_MOST_BREAKS = 1_000  # or changes of capacity, in one panel

_Curve = tuple[str, list[tuple[int, int]]]
"""A name, and (time, level from then on) steps."""


def resource_panels(plan: Plan, timeline: Timeline, notes: list[str]) -> Iterator[Panel]:
    """The load on each resource, and the stock of each consumable."""
    model = plan.model
    for kind, things in ("resources", model.resources), ("consumables", model.consumables):
        if len(things) > MOST_RESOURCES:
            notes.append(f"Only the first {MOST_RESOURCES} of {len(things):,} {kind} are drawn.")
    down = Standstills(plan.schedule, timeline.start, timeline.end, _MOST_BREAKS)
    for resource in model.resources[:MOST_RESOURCES]:
        yield _resource_panel(plan, resource, timeline, down, notes)
    for consumable in model.consumables[:MOST_RESOURCES]:
        yield _stock_panel(plan, consumable, timeline)
    if down.is_partial and TOO_MANY_BREAKS not in notes:
        notes.append(TOO_MANY_BREAKS)


def _resource_panel(
    plan: Plan, resource: Resource, timeline: Timeline, down: Standstills, notes: list[str]
) -> Panel:
    table, at = plan.model.constraints.table(Resources), timeline.position
    changes = [change.times for change in table.changes.get(resource.index, ())]
    if down_spans(changes, timeline.start, timeline.end, _MOST_BREAKS) is None:
        notes.append(
            f"The capacity of {printable(resource.name)} changes too often to be seen; its greatest is drawn."
        )
        capacity = [(timeline.start, table.greatest_capacity(resource))]
    else:
        capacity = table.curve(resource).steps(timeline.start, timeline.end)
    load = table.loads(plan.model, plan.schedule, resource.index)
    panel = _level_panel(resource.name, ("In use", load), ("Capacity", capacity), timeline)
    spans, height = down.of([(RESOURCE, resource.index), EVERY_TASK]), panel.y.last
    breaks = Boxes("Break", [Box(at(a), at(b), height / 2, colors.BREAK) for a, b in spans], height)
    return attrs.evolve(panel, layers=[breaks, *panel.layers])


def _stock_panel(plan: Plan, stock: Consumable, timeline: Timeline) -> Panel:
    model, schedule = plan.model, plan.schedule
    levels = model.constraints.table(Consumables).levels(model, schedule, stock.index)
    ceiling = [] if stock.ceiling is None else [(timeline.start, stock.ceiling)]
    panel = _level_panel(stock.name, ("In stock", levels), ("Ceiling", ceiling), timeline)
    made, level_at = amounts_in(model, schedule, {}, output_of(stock.index)), dict(levels)
    marks = [
        Mark(
            timeline.position(plan.ends[task]),
            level_at[plan.ends[task]],
            (plan.name(task), f"produces {made[task]:,}"),
        )
        for task in (running(schedule, made) if len(made) <= _MOST_EVENTS else ())
    ]
    return attrs.evolve(panel, layers=[*panel.layers, Marks("Produced", marks, colors.JOBS[1], "circle", 7)])


def _level_panel(name: str, amount: _Curve, limit: _Curve, timeline: Timeline) -> Panel:
    (what, levels), (bound, limits), time = amount, limit, timeline.axis
    points: list[Point] = [(timeline.position(moment), level) for moment, level in _peaks(levels)]
    if points:
        end = max(time.last, points[-1][0])
        points = [(points[0][0], 0), *points, (end, levels[-1][1])]
    layers: list[Layer] = [Line(what, steps(points), colors.PLAIN[0], fill=colors.WINDOW)]
    if limits:
        corners: list[Point] = [
            (time.first, limits[0][1]),
            *((timeline.position(t), n) for t, n in limits[1:]),
        ]
        layers.append(Line(bound, [*steps(corners), (time.last, limits[-1][1])], colors.INK, 1, True))
    top = max(1, max((level for _, level in (*levels, *limits)), default=0))
    amounts = Axis(0, top * 1.12, ticks=((0, "0"), (top, f"{top:,}")))
    return Panel(shortened(printable(name), 60), _LEVEL_HEIGHT, time, amounts, layers)


def _peaks(levels: list[tuple[int, int]]) -> list[tuple[int, int]]:
    """At most `_MOST_STEPS` steps, each at the highest level of those it stands for."""
    size = len(levels) // _MOST_STEPS + 1
    runs = (levels[first : min(first + size, len(levels) - 1)] for first in range(0, len(levels) - 1, size))
    return [(run[0][0], max(level for _, level in run)) for run in runs] + levels[-1:]


def progress_panel(result: Result) -> Iterator[Panel]:
    """How the best objective and the bound moved, if the result has a history."""
    bests = _changes([(event.seconds, event.objective) for event in result.history])
    bounds = _changes([(event.seconds, event.bound) for event in result.history])
    if not bests:
        return
    objective, scale = result.model.objectives[0], result.model.time_scale
    base = bests[-1][1]  # heights are relative to it, since a float cannot tell huge neighbours apart
    end = max(result.seconds, result.history[-1].seconds) or 0.001
    layers: list[Layer] = []
    for name, events, color in ("Bound", bounds, colors.JOBS[1]), ("Best", bests, colors.PLAIN[0]):
        marks = [
            Mark(
                seconds,
                value - base,
                (f"{name}: {scale.show_objective(objective, value)}", f"{seconds:.3f} s"),
            )
            for seconds, value in events
        ]
        points = [(mark.x, mark.y) for mark in marks] + [(end, mark.y) for mark in marks[-1:]]
        layers += [Line(name, steps(points), color, 2), Marks("", marks, color, "circle", 6)]
    shown = [value for _, value in (bests[-1], *bounds[-1:], bests[0], *bounds[:1], *bests, *bounds)]
    values = value_axis({v - base: scale.show_objective(objective, v) for v in shown}, 5)
    yield Panel(f"Search: {objective}", _PROGRESS_HEIGHT, Axis(0, end * 1.02, "seconds"), values, layers)


def _changes(events: list[tuple[float, int | None]]) -> list[tuple[float, int]]:
    """The first time of each value, thinned evenly if there are many."""
    found: list[tuple[float, int]] = []
    for seconds, value in events:
        if value is not None and (not found or value != found[-1][1]):
            found.append((seconds, value))
    return found[: -1 : len(found) // _MOST_EVENTS + 1] + found[-1:]
