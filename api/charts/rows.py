"""The two Gantt panels: a row for each machine, and a row for each job or task with its dates."""

from collections.abc import Iterator, Sequence
from heapq import nlargest

import attrs

from dueline.charts import colors
from dueline.charts.breaks import Span, working_spans
from dueline.charts.chart import LONGEST_TICK, Axis, Box, Boxes, Layer, Line, Mark, Marks, Panel, Point
from dueline.charts.critical import critical_path
from dueline.charts.details import bar_details, task_dates
from dueline.charts.plan import Bar, Lane, Plan
from dueline.charts.text import printable, shortened
from dueline.charts.timeline import Timeline
from dueline.instances.entities import NO_JOB, NO_MACHINE

MOST_LANES = 200
MOST_DATED_ROWS = 40
URGENT_ROWS = 15  # shown in place of more than that
MOST_BARS = 10_000  # in one panel; beyond it a browser zooms sluggishly
MOST_BREAKS = 5_000
_MOST_DATES = 100  # in one row
_MOST_PATH_POINTS = 4_000
_BAR = 0.64  # of a row's height


@attrs.define
class _Drawing:
    """The shapes of one panel, gathered lane by lane."""

    on_time: list[Box] = attrs.field(factory=list)
    late: list[Box] = attrs.field(factory=list)
    pauses: list[Box] = attrs.field(factory=list)
    setups: list[Box] = attrs.field(factory=list)
    breaks: list[Box] = attrs.field(factory=list)
    instants: list[Mark] = attrs.field(factory=list)

    def layers(self) -> list[Layer]:
        return [
            Boxes("Break", self.breaks, 1.0),
            Boxes("Setup", self.setups, _BAR / 2),
            Boxes("", self.pauses, _BAR / 6),
            Boxes("", self.on_time, _BAR),
            Boxes("Late", self.late, _BAR),
            Marks("No duration", self.instants, colors.INK, "diamond"),
        ]


class Rows:
    """Builds the panels, and adds to `notes` whatever it has to leave out."""

    def __init__(self, plan: Plan, timeline: Timeline, notes: list[str]) -> None:
        self.plan = plan
        self.timeline = timeline
        self.at = timeline.position
        self.notes = notes
        self.path = critical_path(plan)
        self.critical = set(self.path)

    def panels(self) -> list[Panel]:
        plan, model = self.plan, self.plan.model
        lanes = plan.lanes(MOST_DATED_ROWS)
        if not model.machines and len(plan.running) <= MOST_DATED_ROWS:
            return [self._panel("Tasks", lanes, dated=True, path=True)]
        if len(lanes) > MOST_LANES:
            self._note(f"Only the first {MOST_LANES} of {len(lanes):,} rows are drawn.")
        title = "Machines" if model.machines else "Tasks"
        panels = [self._panel(title, lanes[:MOST_LANES], dated=False, path=True)]
        if plan.running and self._has_dates():
            panels.append(self._panel(*self._dated_lanes(), dated=True, path=False))
        return panels

    def _has_dates(self) -> bool:
        model = self.plan.model
        has_deadlines = any(deadline is not None for deadline in model.deadlines)
        return model.has_due_dates or has_deadlines or len(set(model.releases)) > 1

    def _note(self, note: str) -> None:
        if note not in self.notes:
            self.notes.append(note)

    def _dated_lanes(self) -> tuple[str, list[Lane]]:
        """A title, and a lane for each job or task outside a job; of too many, those with least slack."""
        plan, model = self.plan, self.plan.model
        members: dict[int, list[int]] = {}
        for task in plan.running if model.jobs else ():
            members.setdefault(model.job_of[task], []).append(task)
        alone = members.pop(NO_JOB, []) if model.jobs else plan.running
        kind = "jobs and tasks" if members and alone else "jobs" if members else "tasks"
        lanes = [Lane(printable(model.jobs[job].name), NO_MACHINE, tasks) for job, tasks in members.items()]
        total = len(lanes) + len(alone)
        shown = total if total <= MOST_DATED_ROWS else URGENT_ROWS
        lanes += [
            Lane(plan.name(task), NO_MACHINE, [task]) for task in nlargest(shown, alone, key=self._urgency)
        ]
        lanes = nlargest(shown, lanes, key=lambda lane: max(map(self._urgency, lane.tasks)))
        lanes = [lane._replace(tasks=plan.in_time_order(lane.tasks)) for lane in lanes]
        lanes.sort(key=lambda lane: (plan.starts[lane.tasks[0]], lane.tasks[0]))
        if total > len(lanes):
            return f"The {len(lanes)} {kind} with least slack, of {total:,}", lanes
        return kind.capitalize(), lanes

    def _urgency(self, task: int) -> tuple[bool, int]:
        """How far the task ends past its due date, or else its deadline. Those with neither come last."""
        due = self.plan.dues[task]
        date = self.plan.model.deadlines[task] if due is None else due
        return date is not None, self.plan.ends[task] - (date or 0)

    def _panel(self, title: str, lanes: list[Lane], *, dated: bool, path: bool) -> Panel:
        grain = self._grain(lanes)
        drawing = _Drawing()
        for row, lane in enumerate(lanes):
            self._draw_lane(drawing, row, lane, grain, MOST_BREAKS // len(lanes), by_machine=not dated)
        layers = drawing.layers()
        if dated:
            layers = [*self._windows(lanes), *layers, *self._dates(lanes)]
        if path:
            layers.append(Line("Critical path", self._path_line(lanes), colors.INK))
        count = max(len(lanes), 1)
        row_height = 24 if dated else 34 if count <= 12 else 24 if count <= 50 else 14
        ticks = tuple((float(row), shortened(lane.label, LONGEST_TICK)) for row, lane in enumerate(lanes))
        rows = Axis(count - 0.5, -0.5, ticks=ticks)
        return Panel(title, max(count * row_height, 52), self.timeline.axis, rows, layers)

    def _grain(self, lanes: list[Lane]) -> int:
        if sum(len(lane.tasks) for lane in lanes) <= MOST_BARS:
            return 0
        self._note(
            f"Beyond {MOST_BARS:,} tasks, short neighbours share a bar. It is red if any of them is late."
        )
        return (self.plan.end - self.plan.start) * max(2 * len(lanes), 5) // MOST_BARS + 1

    def _draw_lane(
        self, drawing: _Drawing, row: int, lane: Lane, grain: int, most_breaks: int, *, by_machine: bool
    ) -> None:
        plan, scale = self.plan, self.plan.model.time_scale
        down = plan.breaks(lane, self.timeline.start, self.timeline.end, most_breaks)
        if down is None:
            self._note("Breaks that repeat too often to be seen are not drawn.")
        for left, right in down or ():
            drawing.breaks.append(Box(self.at(left), self.at(right), row, colors.BREAK))
        for turn, bar in enumerate(plan.bars(lane, grain)):
            if bar.setup:
                details = (f"Setup for {plan.name(bar.tasks[0])}", scale.show_duration(bar.setup))
                begin = self.at(bar.start - bar.setup)
                drawing.setups.append(Box(begin, self.at(bar.start), row, colors.SETUP, details=details))
            label = self._label(bar, lane, by_machine)
            alias = plan.job_name(bar) if label and by_machine else ""
            box = Box(self.at(bar.start), self.at(bar.end), row, plan.color(bar, turn), label, alias)
            self._draw_bar(drawing, bar, box, down or [])

    def _draw_bar(self, drawing: _Drawing, bar: Bar, box: Box, down: list[Span]) -> None:
        details = bar_details(self.plan, bar, self.critical)
        if bar.start == bar.end:
            drawing.instants.append(Mark(box.left, box.row, details))
            return
        pieces, guides = [(bar.start, bar.end)], []
        if len(bar.tasks) == 1:
            guides = [(self.at(time), what) for time, what in task_dates(self.plan, bar.tasks[0])]
            pieces = working_spans(down, bar.start, bar.end) or pieces
        if len(pieces) > 1:
            drawing.pauses.append(box._replace(label="", alias=""))
        box = box._replace(details=details, guides=tuple(guides))
        boxes = drawing.late if bar.late else drawing.on_time
        boxes += [box._replace(left=self.at(left), right=self.at(right)) for left, right in pieces]

    def _label(self, bar: Bar, lane: Lane, by_machine: bool) -> str:
        """What the row's own label does not say."""
        plan, task = self.plan, bar.tasks[0]
        if len(bar.tasks) > 1:
            return f"{len(bar.tasks):,} tasks"
        if by_machine:
            return "" if lane.label == plan.name(task) else plan.name(task)
        machine = plan.schedule.machines[task]
        is_telling = machine != NO_MACHINE and len(plan.model.machines) > 1
        return printable(plan.model.machines[machine].name) if is_telling else ""

    def _windows(self, lanes: list[Lane]) -> Iterator[Layer]:
        """From the release to the deadline; failing that, to the due date; failing that, to the end."""
        plan, model = self.plan, self.plan.model
        windows = []
        for row, lane in enumerate(lanes if self._has_dates() else ()):
            release = min(model.releases[task] for task in lane.tasks)
            dues = [] if plan.has_tails else self._given(plan.dues, lane)
            closes = self._given(model.deadlines, lane) or dues or self._given(plan.ends, lane)
            if release < max(closes):
                windows.append(Box(self.at(release), self.at(max(closes)), row, colors.WINDOW))
        yield Boxes("Window", windows, 0.84)

    def _dates(self, lanes: list[Lane]) -> Iterator[Layer]:
        plan, show = self.plan, self.plan.model.time_scale.show_time
        dues: list[Mark] = []
        deadlines: list[Mark] = []
        overruns: list[Point | None] = []
        for row, lane in enumerate(lanes):
            for time in self._given(plan.model.deadlines, lane)[-_MOST_DATES:]:
                deadlines.append(Mark(self.at(time), row, (lane.label, f"deadline: {show(time)}")))
            for time in [] if plan.has_tails else self._given(plan.dues, lane)[-_MOST_DATES:]:
                dues.append(Mark(self.at(time), row - 0.26, (lane.label, f"due: {show(time)}")))
            task = max(lane.tasks, key=self._urgency)
            due, end = plan.dues[task], plan.ends[task]
            if due is not None and plan.has_tails:
                overruns += [(self.at(end), row), (self.at(end - due), row), None]
            elif due is not None and plan.late[task]:
                overruns += [(self.at(due), row + 0.42), (self.at(end), row + 0.42), None]
        if plan.has_tails:
            yield Line("Tail", overruns, colors.MUTED)
        else:
            yield Line("Lateness", overruns, colors.LATE[0])
        yield Marks("Due", dues, colors.INK, "triangle")
        yield Marks("Deadline", deadlines, colors.INK, "tick", 15)

    @staticmethod
    def _given(column: Sequence[int | None], lane: Lane) -> list[int]:
        return sorted({time for task in lane.tasks if (time := column[task]) is not None})

    def _path_line(self, lanes: list[Lane]) -> list[Point | None]:
        """A line that runs under each critical task and steps to the next one's row."""
        plan, critical = self.plan, self.critical
        rows = {task: row for row, lane in enumerate(lanes) for task in lane.tasks if task in critical}
        corners: list[tuple[int, int]] = []
        for task in filter(rows.__contains__, self.path):
            row = rows[task]
            if corners and corners[-1][1] == row:
                corners[-1] = (plan.ends[task], row)
            else:
                corners += [(plan.starts[task], corners[-1][1])] if corners else []
                corners += [(plan.starts[task], row), (plan.ends[task], row)]
        kept = corners[: -1 : len(corners) // _MOST_PATH_POINTS + 1] + corners[-1:]
        return [(self.at(time), row + 0.41) for time, row in kept]
