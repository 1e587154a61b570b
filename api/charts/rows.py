"""The two Gantt panels: a row for each machine, and a row for each job or task with its dates."""

from collections.abc import Iterator, Sequence
from functools import partial
from heapq import nlargest

from dueline.charts import colors
from dueline.charts.calendars import TOO_MANY_BREAKS, Standstills
from dueline.charts.chart import LONGEST_TICK, Axis, Box, Boxes, Layer, Line, Mark, Marks, Panel, Point
from dueline.charts.critical import critical_path
from dueline.charts.details import bar_details
from dueline.charts.drawing import Drawing
from dueline.charts.plan import Lane, Plan
from dueline.charts.relations import Ties
from dueline.charts.text import printable, shortened
from dueline.charts.timeline import Timeline
from dueline.instances.constraints.date_limits import DateLimits
from dueline.instances.entities import NO_JOB, NO_MACHINE

MOST_LANES = 200
MOST_DATED_ROWS = 40
URGENT_ROWS = 15  # shown in place of more than that
MOST_BARS = 10_000  # in one panel; beyond it a browser zooms sluggishly
MOST_BREAKS = 5_000
_MOST_DATES = 100  # in one row
_MOST_PATH_POINTS = 4_000
_STACKED_BAR = 21  # pixels of a row's height, which leave room for a label


class Rows:
    """Builds the panels, and adds to `notes` whatever it has to leave out."""

    def __init__(self, plan: Plan, timeline: Timeline, notes: list[str]) -> None:
        self.plan = plan
        self.timeline = timeline
        self.at = timeline.position
        self.notes = notes
        self.path = critical_path(plan)
        self.critical = set(self.path)
        self.ties = Ties(plan.model)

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
        has_limits = bool(model.constraints.table(DateLimits))
        return model.has_due_dates or has_deadlines or has_limits or len(set(model.releases)) > 1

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
        timeline, count = self.timeline, max(len(lanes), 1)
        down = Standstills(self.plan.schedule, timeline.start, timeline.end, MOST_BREAKS // count)
        details = partial(bar_details, self.plan, critical=self.critical, ties=self.ties)
        drawing = Drawing(self.plan, self.at, down, details, by_machine=not dated)
        for row, lane in enumerate(lanes):
            drawing.add_lane(row, lane, grain)
        if down.is_partial:
            self._note(TOO_MANY_BREAKS)
        layers = drawing.layers()
        if dated:
            layers = [*self._windows(lanes), *layers, *self._dates(lanes)]
        if path:
            layers.append(Line("Critical path", self._path_line(lanes), colors.INK))
        row_height = 24 if dated else 34 if count <= 12 else 24 if count <= 50 else 14
        if count <= 12:
            row_height = max(row_height, _STACKED_BAR * drawing.deepest_stack)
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
        limits = plan.model.constraints.table(DateLimits)
        yield Marks(
            "Latest start", self._limits(lanes, limits.latest_starts, "latest start"), colors.INK, "left"
        )
        yield Marks(
            "Earliest end", self._limits(lanes, limits.earliest_ends, "earliest end"), colors.INK, "right"
        )

    def _limits(self, lanes: list[Lane], times: dict[int, int], what: str) -> list[Mark]:
        plan, show = self.plan, self.plan.model.time_scale.show_time
        return [
            Mark(self.at(times[task]), row - 0.26, (plan.name(task), f"{what}: {show(times[task])}"))
            for row, lane in enumerate(lanes if times else ())
            for task in [task for task in lane.tasks if task in times][-_MOST_DATES:]
        ]

    @staticmethod
    def _given(column: Sequence[int | None], lane: Lane) -> list[int]:
        return sorted({time for task in lane.tasks if (time := column[task]) is not None})

    def _path_line(self, lanes: list[Lane]) -> list[Point | None]:
        """A line that runs under each critical task and steps to the next one's row."""
        plan, critical = self.plan, self.critical
        rows: dict[int, int] = {}
        for row, lane in enumerate(lanes):
            for task in critical.intersection(lane.tasks):
                if task not in rows or lane.machine == plan.schedule.machines[task]:
                    rows[task] = row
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
