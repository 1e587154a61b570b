"""The shapes in the rows of a Gantt panel."""

from collections.abc import Callable

import attrs

from dueline.charts import colors
from dueline.charts.calendars import Standstills
from dueline.charts.chart import Box, Boxes, Layer, Mark, Marks
from dueline.charts.details import task_dates
from dueline.charts.plan import Bar, Lane, Plan
from dueline.charts.text import printable
from dueline.instances.entities import NO_MACHINE
from dueline.instances.timing import held_by

MOST_STACKED = 4  # tasks of a batch; more share one bar
_BAR = 0.64  # of a row's height
_BARE_SPAN = 0.35  # of a span's thickness, if it has no label to bear and no bars to stand out from


@attrs.define
class Drawing:
    """Gathers them lane by lane. `at` places a time on the axis."""

    plan: Plan
    at: Callable[[int], float]
    down: Standstills
    details: Callable[[Bar], tuple[str, ...]]
    by_machine: bool
    deepest_stack: int = 1
    on_time: list[Box] = attrs.field(factory=list)
    late: list[Box] = attrs.field(factory=list)
    spans: list[Box] = attrs.field(factory=list)
    idle: list[Box] = attrs.field(factory=list)
    pauses: list[Box] = attrs.field(factory=list)
    setups: list[Box] = attrs.field(factory=list)
    breaks: list[Box] = attrs.field(factory=list)
    instants: list[Mark] = attrs.field(factory=list)

    def layers(self) -> list[Layer]:
        """A span lies behind the other bars, and is thicker, since its members may share its row."""
        return [
            Boxes("Break", self.breaks, 1.0),
            Boxes("Span", [box for box in self.spans if box.color == colors.SPAN], 0.8),
            Boxes("", [box for box in self.spans if box.color != colors.SPAN], 0.8),
            Boxes("Setup", self.setups, _BAR / 2),
            Boxes("", self.pauses, _BAR / 6),
            Boxes("Idle", self.idle, _BAR * 0.7),
            Boxes("", self.on_time, _BAR),
            Boxes("Late", self.late, _BAR),
            Marks("No duration", self.instants, colors.INK, "diamond"),
        ]

    def add_lane(self, row: int, lane: Lane, grain: int) -> None:
        plan, at = self.plan, self.at
        down = self.down.of_row(lane.machine, lane.tasks)
        self.breaks += [Box(at(left), at(right), row, colors.BREAK) for left, right in down]
        for turn, bar in enumerate(plan.bars(lane, grain)):
            if bar.setup:
                words = f"Setup for {plan.name(bar.tasks[0])}", plan.model.time_scale.show_duration(bar.setup)
                self.setups += [
                    Box(at(a), at(b), row, colors.SETUP, details=words) for a, b in bar.setup_spans
                ]
            is_stacked = bar.is_batch and len(bar.tasks) <= MOST_STACKED and not grain
            stack = list(map(plan.alone, bar.tasks)) if is_stacked else [bar]
            self.deepest_stack = max(self.deepest_stack, len(stack))
            for place, part in enumerate(stack):
                label = self._label(part, lane)
                alias = plan.job_name(part) if label and self.by_machine else ""
                middle = row + _BAR * ((place + 0.5) / len(stack) - 0.5)
                color = plan.color(part, turn + place)
                is_bare_span = len(lane.tasks) == 1 and part.tasks[0] in plan.spans and not label
                share = _BARE_SPAN if is_bare_span else 1 / len(stack)
                self._add_bar(part, Box(at(bar.start), at(bar.end), middle, color, label, alias, share=share))

    def _add_bar(self, bar: Bar, box: Box) -> None:
        details, boxes = self.details(bar), self.late if bar.late else self.on_time
        if bar.start == bar.end:
            self.instants.append(Mark(box.left, box.row, details))
        elif bar.is_batch:
            boxes += self._work(max(bar.tasks, key=self.plan.end_of_work), box._replace(details=details))
        elif len(bar.tasks) > 1:
            boxes.append(box._replace(details=details))
        else:
            task = bar.tasks[0]
            guides = tuple((self.at(time), what) for time, what in task_dates(self.plan, task))
            boxes = self.spans if task in self.plan.spans else boxes
            boxes += self._work(task, box._replace(details=details, guides=guides))

    def _work(self, task: int, box: Box) -> list[Box]:
        """The parts of its box in which a task works. Its pauses and its idling are drawn on the way."""
        start, done, end = self.plan.starts[task], self.plan.end_of_work(task), self.plan.ends[task]
        bare = box._replace(label="", alias="")
        if done < end:
            self.idle.append((bare if start < done else box)._replace(left=self.at(done), color=colors.IDLE))
        if start == done:
            return []
        pieces = self.down.work(task, done) if self._shows_pauses(task) else [(start, done)]
        if len(pieces) > 1:
            self.pauses.append(bare._replace(right=self.at(done), details=(), guides=()))
        return [box._replace(left=self.at(left), right=self.at(right)) for left, right in pieces]

    def _shows_pauses(self, task: int) -> bool:
        """The rows of jobs do not repeat what those of the machines show."""
        return self.by_machine or not held_by(self.plan.schedule, task)

    def _label(self, bar: Bar, lane: Lane) -> str:
        """What the row's own label does not say."""
        plan, task = self.plan, bar.tasks[0]
        if len(bar.tasks) > 1:
            return f"{len(bar.tasks):,} tasks"
        if self.by_machine:
            return "" if lane.label == plan.name(task) else plan.name(task)
        machine = plan.schedule.machines[task]
        is_telling = machine != NO_MACHINE and len(plan.model.machines) > 1 and task not in plan.spans
        return printable(plan.model.machines[machine].name) if is_telling else ""
