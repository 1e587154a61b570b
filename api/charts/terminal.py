"""A compact Gantt chart for the terminal. It reads as well without colour, and in plain ASCII."""

from itertools import groupby
from typing import NamedTuple

from rich.cells import cell_len
from rich.console import Console, ConsoleOptions, RenderResult
from rich.text import Text

from dueline.charts import colors
from dueline.charts.breaks import Span, working_spans
from dueline.charts.calendars import Standstills
from dueline.charts.plan import Bar, Lane, Plan
from dueline.charts.text import fitted, shortened
from dueline.charts.timeline import round_times
from dueline.instances.result import Result

MOST_LANES = 24
_MOST_BREAKS = 1000
_LONGEST_LABEL = 18
_NARROWEST = 10


class _Glyphs(NamedTuple):
    task: str
    edge: str  # a task's last cell, which leaves a gap before the next
    late: str
    span: str
    idle: str
    setup: str
    down: str
    rule: str
    tick: str


class _Cell(NamedTuple):
    glyph: str
    style: str
    name: str = ""
    alias: str = ""


_UNICODE = _Glyphs("█", "▉", "▒", "═", "░", "≈", "·", "─", "┬")
_ASCII = _Glyphs("#", "]", "!", "=", "_", "~", ".", "-", "+")


class TerminalGantt:
    """A Rich renderable: a line for each machine, a time axis and a key."""

    def __init__(self, result: Result, width: int | None) -> None:
        self.plan = Plan(result)
        self.width = width

    def __rich_console__(self, console: Console, options: ConsoleOptions) -> RenderResult:
        lanes = self.plan.lanes(MOST_LANES)
        width = min(self.width or options.max_width, options.max_width)
        labels = [shortened(lane.label, min(_LONGEST_LABEL, width // 4)) for lane in lanes[:MOST_LANES]]
        margin = max(map(cell_len, labels), default=0) + 1
        canvas = _Canvas(
            self.plan, max(width - margin, _NARROWEST), _ASCII if options.ascii_only else _UNICODE
        )
        lines = [canvas.lane(lane) for lane in lanes[:MOST_LANES]]
        if len(lanes) > MOST_LANES:
            lines.append(Text(f"and {len(lanes) - MOST_LANES:,} more rows", "dim"))
        for row, line in enumerate([*lines, *canvas.axis(), *canvas.key()]):
            label = labels[row] if row < len(labels) else ""
            line = Text.assemble(label, " " * (margin - cell_len(label)), line, no_wrap=True, overflow="crop")
            if options.ascii_only:
                encoded = line.plain.replace("…", "~").encode(options.encoding, "replace")
                line.plain = encoded.decode(options.encoding)
            line.rstrip()
            line.truncate(width)
            yield line


class _Canvas:
    """Maps times to a fixed number of cells."""

    def __init__(self, plan: Plan, width: int, glyphs: _Glyphs) -> None:
        self.plan = plan
        self.width = width
        self.glyphs = glyphs
        self.start = plan.first_activity()
        self.span = max(plan.end - self.start, 1)
        self.used: set[str] = set()
        self.down = Standstills(plan.schedule, self.start, plan.end, _MOST_BREAKS)

    def cell(self, time: int) -> int:
        """The nearest edge between cells."""
        return (2 * (time - self.start) * self.width + self.span) // (2 * self.span)

    def lane(self, lane: Lane) -> Text:
        plan, glyphs = self.plan, self.glyphs
        cells = [_Cell(" ", "")] * self.width
        bars = list(plan.bars(lane, self.span // self.width))
        marked = [(span, _Cell(glyphs.down, "dim")) for span in self.down.of_row(lane.machine, lane.tasks)]
        marked += [(span, _Cell(glyphs.setup, colors.SETUP)) for bar in bars for span in bar.setup_spans]
        marked += [((self._end_of_work(bar), bar.end), _Cell(glyphs.idle, colors.IDLE)) for bar in bars]
        for (start, end), look in marked:
            first, stop = self.cell(start), self.cell(end)
            cells[first:stop] = [look] * (stop - first)
        # Late bars go last, so that none is hidden in a cell that it shares.
        for turn, bar in sorted(enumerate(bars), key=lambda entry: entry[1].late > 0):
            look = self._look(bar, turn, lane)
            for start, end in self._work(bar, lane):
                first = min(self.cell(start), self.width - 1)
                size = max(self.cell(end) - first, 1)
                cells[first : first + size] = [look] * size
        self.used.update(cell.glyph for cell in cells)
        return Text.assemble(*(self._run(look, len(list(run))) for look, run in groupby(cells)))

    def _end_of_work(self, bar: Bar) -> int:
        is_one = len(bar.tasks) == 1 or bar.is_batch
        return max(map(self.plan.end_of_work, bar.tasks)) if is_one else bar.end

    def _work(self, bar: Bar, lane: Lane) -> list[Span]:
        if len(bar.tasks) > 1 and not bar.is_batch:
            return working_spans(self.down.of_row(lane.machine, lane.tasks), bar.start, bar.end)
        return self.down.work(bar.tasks[0], self._end_of_work(bar)) if bar.start < bar.end else []

    def _look(self, bar: Bar, turn: int, lane: Lane) -> _Cell:
        plan, glyphs, name = self.plan, self.glyphs, self.plan.name(bar.tasks[0])
        names = (name, plan.job_name(bar)) if len(bar.tasks) == 1 and name != lane.label else ("", "")
        if bar.is_batch:
            names = "+".join(map(plan.name, bar.tasks)), f"{len(bar.tasks):,} tasks"
        color = plan.color(bar, turn)
        return _Cell(
            glyphs.late if bar.late else glyphs.span if color == colors.SPAN else glyphs.task, color, *names
        )

    def _run(self, look: _Cell, size: int) -> Text:
        """Equal cells side by side, under the task's name if enough of it fits."""
        name = fitted(look.name, look.alias, size - 1)
        fill = look.glyph * (size - cell_len(name))
        if look.glyph == self.glyphs.task and size > 1:
            fill = fill[:-1] + self.glyphs.edge
        return Text.assemble((name, f"bright_white on {look.style}"), (fill, look.style))

    def axis(self) -> list[Text]:
        show = self.plan.model.time_scale.show_time
        end = self.start + self.span
        room = max(len(show(self.start)), len(show(end))) + 3
        rule, labels = [self.glyphs.rule] * self.width, ""
        for time in round_times(
            self.plan.model.time_scale, self.start, end, max(self.width // max(room, 9), 1)
        ):
            cell, label = min(self.cell(time), self.width - 1), show(time)
            left = min(cell, self.width - len(label))
            if left > len(labels) or not labels:
                rule[cell] = self.glyphs.tick
                labels = labels.ljust(left) + label
        return [Text("".join(rule), "dim"), Text(labels, "dim")]

    def key(self) -> list[Text]:
        glyphs = self.glyphs
        kinds = (
            (glyphs.late, colors.LATE[0], "late"),
            (glyphs.span, colors.SPAN, "span"),
            (glyphs.idle, colors.IDLE, "idle"),
            (glyphs.setup, colors.SETUP, "setup"),
            (glyphs.down, "dim", "break"),
        )
        entries = [
            Text.assemble((glyph * 2, style), (f" {word}", "dim"))
            for glyph, style, word in kinds
            if glyph in self.used
        ]
        return [Text("   ").join(entries)] if entries else []
