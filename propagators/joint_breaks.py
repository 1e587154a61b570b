"""Keeps a task in step with its calendars, where its length may vary or its people are to be chosen."""

from typing import final

from mypy_extensions import i64

from dueline.engine.literals import mirror, mirror_value, negated, negation_value, variable_of
from dueline.engine.propagator import CHEAP, BoundsPropagator, Deduction, Repeat
from dueline.engine.store import DomainStore
from dueline.engine.vectors import INFINITY
from dueline.instances.entities import Mode
from dueline.propagators.breaks import CALLS_IN_A_LAP
from dueline.propagators.calendar import Calendar
from dueline.propagators.calendar_choice import CalendarChoice, CalendarUnions, Union
from dueline.propagators.repeats import on_one_task


@final
class JointBreaks(BoundsPropagator):
    """If `guard` is true, the task takes time and does the work of its mode in the union of its calendars.

    A further calendar only ever takes working time away. So all that follows from the least work follows from
    those chosen so far, and one with which the task would not fit its window is ruled out. The limit on its
    work has to wait until all are decided. `end` is read only if the task pauses or its length varies.
    """

    def __init__(
        self,
        store: DomainStore,
        unions: CalendarUnions,
        choice: CalendarChoice,
        guard: i64,
        start: i64,
        end: i64,
        mode: Mode,
        pauses: bool,
    ) -> None:
        super().__init__(store.domains, store.tally("breaks"), CHEAP)
        self.may_repeat, self.calls_in_a_lap = True, CALLS_IN_A_LAP
        self.meter = store.meter
        self.unions = unions
        self.choice = choice
        self.guard = guard
        self.start = start
        self.end = end
        self.least: i64 = max(1, mode.duration)
        self.most: i64 = mode.greatest_length or INFINITY
        self.idles: bool = mode.idles
        self.pauses = pauses
        self.premises: list[int] = []  # the true Booleans on which the deductions in hand rest

    def views(self) -> list[int]:
        views = [self.start, self.end, *[boolean for boolean, _ in self.choice.options]]
        return [self.guard, *views, *[mirror(view) for view in views]]

    def repeat(self, step: Deduction, gain: int) -> Repeat | None:
        """What repeats in the union of all its calendars repeats in that of any few."""
        if not {variable_of(step.premise), variable_of(step.view)} <= {self.start, self.end}:
            return None
        union = self.choice.sure.union([number for _, number in self.choice.options])
        return on_one_task(self.unions.calendar(union), step, self.least, gain)

    def propagate(self) -> bool:
        domains = self.domains
        if domains.is_false(self.guard):
            return True
        chosen = [option for option in self.choice.options if domains.is_true(option[0])]
        dropped = [negated(boolean) for boolean, _ in self.choice.options if domains.is_false(boolean)]
        union = self.choice.sure.union([number for _, number in chosen])
        calendar: Calendar = self.unions.calendar(union)
        self.premises = [boolean for boolean, _ in chosen]
        if not (self._pause(calendar) if self.pauses else self._avoid(calendar)):
            return False
        if len(chosen) + len(dropped) < len(self.choice.options):
            return not domains.is_true(self.guard) or self._rule_out_options(union)
        self.premises += dropped
        return not self.pauses or self.most == INFINITY or self._limit_work(calendar)

    def _avoid(self, calendar: Calendar) -> bool:
        domains, start, end = self.domains, self.start, self.end
        est, lst = domains.lower[start], domains.upper(start)
        first: i64 = calendar.next_fit(est, self.least)
        last: i64 = calendar.previous_fit(lst, self.least)
        if first > est and not self._implies(start, calendar.previous_fit(est, self.least) + 1, start, first):
            return False
        if last < lst and not self._caps(start, calendar.next_fit(lst, self.least) - 1, start, last):
            return False
        if self.idles or self.most == self.least:
            return True
        opens: i64 = calendar.previous_down(domains.lower[end] - 1) + 1
        closes: i64 = calendar.next_down(lst)
        return self._implies(end, opens, start, opens) and self._caps(start, closes, end, closes)

    def _pause(self, calendar: Calendar) -> bool:
        domains, start, end = self.domains, self.start, self.end
        est, lst = domains.lower[start], domains.upper(start)
        ect, lct = domains.lower[end], domains.upper(end)
        return (
            self._implies(start, est, start, calendar.next_working(est))
            and self._implies(start, est, end, calendar.end_of_work(est, self.least))
            and self._caps(start, lst, start, calendar.start_of_work(lst + 1, 1))
            and self._caps(end, lct, start, calendar.start_of_work(lct, self.least))
            and (self.idles or self._implies(end, ect, end, calendar.next_working(ect - 1) + 1))
            and (self.idles or self._caps(end, lct, end, calendar.start_of_work(lct, 1) + 1))
        )

    def _limit_work(self, calendar: Calendar) -> bool:
        start, end = self.start, self.end
        lst, ect = self.domains.upper(start), self.domains.lower[end]
        first: i64 = calendar.start_of_work(ect - 1, self.most) + 1
        last: i64 = calendar.end_of_work(lst, self.most)
        return self._implies(end, ect, start, first) and self._caps(start, lst, end, last)

    def _rule_out_options(self, union: Union) -> bool:
        domains, start, end = self.domains, self.start, self.end
        est, lst, lct = domains.lower[start], domains.upper(start), domains.upper(end)
        for boolean, number in self.choice.options:
            if domains.is_true(boolean) or domains.is_false(boolean):
                continue
            self.meter.spend(300)
            calendar: Calendar = self.unions.calendar(union | {number})
            first: i64 = calendar.next_working(est) if self.pauses else calendar.next_fit(est, self.least)
            if first > lst:
                hint = self._reason(mirror(start), mirror_value(first - 1))
            elif self.pauses and calendar.end_of_work(est, self.least) > lct:
                hint = self._reason(mirror(end), mirror_value(lct))
            else:
                continue
            domains.state(hint, start, est)
            domains.state(hint, self.guard, 1)
            if not domains.set_false(boolean, self.cause(hint)):
                return False
        return True

    def _reason(self, view: i64, value: i64) -> i64:
        hint = self.domains.begin_statement()
        self.domains.state(hint, view, value)
        for boolean in self.premises:
            self.domains.state(hint, boolean, 1)
        return hint

    def _implies(self, view: i64, value: i64, then_view: i64, then_value: i64) -> bool:
        """With the guard and the premises, the first literal, which is true, implies the second."""
        domains = self.domains
        self.meter.spend(200)
        if domains.lower[then_view] >= then_value:
            return True
        if domains.is_true(self.guard):
            hint = self._reason(view, value)
            domains.state(hint, self.guard, 1)
            return domains.raise_to(then_view, then_value, self.cause(hint))
        if domains.upper(then_view) >= then_value:
            return True
        hint = self._reason(view, value)
        domains.state(hint, mirror(then_view), negation_value(then_value))
        return domains.set_false(self.guard, self.cause(hint))

    def _caps(self, view: i64, most: i64, then_view: i64, then_most: i64) -> bool:
        return self._implies(mirror(view), mirror_value(most), mirror(then_view), mirror_value(then_most))
