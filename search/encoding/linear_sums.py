"""The user's linear sums on the store.

Bounds creep round a cycle of inequalities one step at a time, where a cycle of edges fails at once. So each
difference in a sum becomes a variable of its own, a gap, which the search for cycles can see.
"""

from collections import defaultdict
from collections.abc import Callable, Iterable, Iterator
from math import gcd
from typing import NamedTuple

from dueline.engine.brancher import Brancher
from dueline.engine.literals import FALSE, TRUE, mirror, negated, variable_of
from dueline.engine.lowest_first import LowestFirstBrancher
from dueline.instances.linear.pairs import pair_off
from dueline.instances.linear.quantities import Aspect, OfTask, Products, Quantity, Unknown, value_of
from dueline.instances.schedule import Schedule
from dueline.propagators.gap import GapBrancher, GapRule, Paths
from dueline.search.encoding.inequalities import Terms, post_at_most
from dueline.search.encoding.multipliers import Row, priced
from dueline.search.encoding.variables import TaskVariables

_NARROW = 200  # values; across so few, a variable of the user's may as well creep
_MOST_OPPOSITES = 50
_NO_JOB = -2  # for what is not a task's


class _Integer(NamedTuple):
    value_in: Callable[[Schedule], int]
    task: int | None = None  # whose time it is


class LinearSums:
    """A solution is read off the lower bounds, but an inequality holds at the upper bound of what it
    subtracts, and of each gap. With one such variable in it, propagation moves that until the two agree.
    With more, the search must fix them: `to_fix` at their lowest, `loose_gaps` where they are, and before
    both the views in `costly`, whose lowest values suit the objective best.
    """

    def __init__(self, tasks: TaskVariables) -> None:
        self.tasks = tasks
        self.to_fix: dict[int, None] = {}
        self.loose_gaps: dict[GapRule, None] = {}
        self.costly: dict[int, None] = {}
        self._integers: dict[int, _Integer] = {}  # by view: those that are no Booleans
        self._gaps: dict[tuple[int, int], GapRule] = {}
        self._if_present: dict[OfTask, int] = {}
        self._sure: list[Row] = []  # the inequalities that always hold
        self._is_best_high: dict[int, bool] = {}  # by view, for a guide that has no value for it
        self._limits = defaultdict[frozenset[tuple[int, int]], list[tuple[int, int]]](list)  # with guards
        self._paths = Paths(tasks.store)

    def add_variable(self, unknown: Unknown) -> None:
        tasks, name = self.tasks, unknown.name

        def value_in(schedule: Schedule) -> int:
            value = schedule.variables.get(name)
            if not isinstance(value, int):
                return unknown.high if self._is_best_high.get(tasks.named[name]) else unknown.low
            return min(max(unknown.low, value), unknown.high)

        if (unknown.low, unknown.high) == (0, 1):
            tasks.named[name] = tasks.new_decision()
            tasks.guided.append((tasks.named[name], value_in))
        else:
            tasks.named[name] = self._new_integer(unknown.low, unknown.high, _Integer(value_in))
            self.to_fix[tasks.named[name]] = None

    def boolean(self, quantity: Quantity) -> int:
        tasks = self.tasks
        if isinstance(quantity, Unknown):
            return tasks.named[quantity.name]
        _, task, machine, name = quantity
        holds = tasks.presence[task] if machine is None else tasks.on[task].get(machine, FALSE)
        if name is None:
            return holds
        in_mode = next((boolean for mode, boolean in tasks.ways(task) if mode.name == name), FALSE)
        return in_mode if machine is None else tasks.both(in_mode, holds)

    def post_at_most(self, products: Products, limit: int, guard: int) -> None:
        """The guard implies that each task whose start or end is among the products runs."""
        terms, constant = self._terms(products, is_guarded=True)
        self._post(terms, limit - constant, guard)

    def post_cost(self, products: Products, constant: int) -> int:
        """The view of a variable that is at least this sum."""
        terms, offset = self._terms(products, is_guarded=False)
        terms, _ = self._with_gaps(self._merged(terms))
        domains, constant = self.tasks.domains, constant + offset
        rising = [(view if factor > 0 else mirror(view), abs(factor)) for view, factor in terms]
        constant += sum(factor for _, factor in terms if factor < 0)  # a mirror is 1 minus its variable
        least = constant + sum(factor * domains.root[view] for view, factor in rising)
        most = constant + sum(factor * domains.upper(view) for view, factor in rising)
        total: int = domains.new_variable(least, most)
        post_at_most(self.tasks, [*rising, (total, -1)], -constant)
        if bound := priced(domains, (rising, -constant), self._sure, total):
            post_at_most(self.tasks, *bound)
        self._prefer(terms if bound is None else bound[0])
        for view, _ in rising:
            integer = self._integers.get(variable_of(view))
            if integer is not None and (integer.task is None or view != variable_of(view)):
                self.costly[view] = None
        return total

    def further_atoms(self) -> list[int]:
        """The variables besides `to_fix` that are worth splitting once they turn up in conflicts."""
        return [*map(variable_of, self.costly), *(rule.gap for rule in self.loose_gaps)]

    def branchers(self) -> list[Brancher]:
        store = self.tasks.store
        costly = [LowestFirstBrancher(store, [(view, TRUE) for view in self.costly])] if self.costly else []
        return [*costly, *([GapBrancher(store, list(self.loose_gaps))] if self.loose_gaps else [])]

    def _prefer(self, costs: Terms) -> None:
        """The first cost that has a variable decides."""
        for view, factor in self._merged(costs):
            self._is_best_high.setdefault(view, factor < 0)

    def _post(self, terms: Terms, limit: int, guard: int) -> None:
        merged = self._merged(terms)
        is_edge = len(merged) == 2 and abs(merged[0][1]) == abs(merged[1][1])
        if not is_edge and sum(self._is_wide(view) for view, _ in merged) > 1:
            self._exclude_opposites(merged, limit, guard)
            self._post_implied_edges(merged, limit, guard)
        merged, gaps = (merged, []) if is_edge else self._with_gaps(merged)
        post_at_most(self.tasks, merged, limit, guard)
        if guard == TRUE and not gaps and not any(map(self._is_time, dict(merged))):
            self._sure.append((merged, limit))
        loose = self._subtracted(merged)
        if len(loose) + len(gaps) > 1:
            self.to_fix.update(dict.fromkeys(loose))
            self.loose_gaps.update(dict.fromkeys(gaps))

    def _exclude_opposites(self, terms: Terms, limit: int, guard: int) -> None:
        """Two limits on one sum that leave no integer between them would push each other across its range."""
        divisor = gcd(*(factor for _, factor in terms))
        own = frozenset((view, factor // divisor) for view, factor in terms)
        opposite = frozenset((view, -factor) for view, factor in own)
        for other_limit, other_guard in self._limits[opposite][:_MOST_OPPOSITES]:
            if limit // divisor + other_limit < 0:
                self.tasks.any_of(negated(guard), negated(other_guard))
        self._limits[own].append((limit // divisor, guard))

    def _post_implied_edges(self, terms: Terms, limit: int, guard: int) -> None:
        """A lone wide variable that is subtracted lies beyond each that is added, whatever the rest are.

        A gap pairs it with one of them only, and a cycle may run through another.
        """
        domains, wide = self.tasks.domains, [pair for pair in terms if self._is_wide(pair[0])]
        subtracted = [pair for pair in wide if pair[1] < 0]
        if len(subtracted) != 1:
            return
        ((later, minus),) = subtracted
        rest = (pair for pair in terms if pair[0] != later)
        least = sum(f * (domains.root[view] if f > 0 else domains.upper(view)) for view, f in rest)
        for view, factor in wide:
            if factor >= -minus:
                room = limit - least - minus * domains.root[view]
                post_at_most(self.tasks, [(view, -minus), (later, minus)], room, guard)

    def _subtracted(self, terms: Terms) -> list[int]:
        """The times among them. The user's variables are fixed in any case."""
        return [view for view, factor in terms if factor < 0 and self._is_time(view)]

    def _is_time(self, view: int) -> bool:
        return view in self._integers and self._integers[view].task is not None

    def _merged(self, terms: Terms) -> Terms:
        factors: defaultdict[int, int] = defaultdict(int)
        for view, factor in terms:
            factors[view] += factor
        return [pair for pair in factors.items() if pair[1]]

    def _with_gaps(self, terms: Terms) -> tuple[Terms, list[GapRule]]:
        factors = {view: factor for view, factor in terms if self._is_wide(view)}
        others = [pair for pair in terms if pair[0] not in factors]
        times = {view: factors.pop(view) for view in list(factors) if self._is_time(view)}
        pairs = pair_off(times, self._job_of)
        factors = times | factors
        pairs += pair_off(factors, self._job_of)
        gaps = [(self._gap(later, earlier), factor) for later, earlier, factor in pairs]
        rest = [pair for pair in factors.items() if pair[1]]
        return [*((rule.gap, factor) for rule, factor in gaps), *rest, *others], [rule for rule, _ in gaps]

    def _is_wide(self, view: int) -> bool:
        domains, integer = self.tasks.domains, self._integers.get(view)
        if integer is None:
            return False
        return integer.task is not None or domains.upper(view) - domains.root[view] > _NARROW

    def _job_of(self, view: int) -> int:
        task = self._integers[view].task
        return _NO_JOB if task is None else self.tasks.model.job_of[task]

    def _gap(self, later: int, earlier: int) -> GapRule:
        if (later, earlier) not in self._gaps:
            domains, one, other = self.tasks.domains, self._integers[later], self._integers[earlier]
            least = domains.root[later] - domains.upper(earlier)
            most = domains.upper(later) - domains.root[earlier]
            gap = self._new_integer(least, most, _Integer(lambda s: one.value_in(s) - other.value_in(s)))
            self._gaps[later, earlier] = rule = GapRule(self._paths, later, earlier, gap)
            self.tasks.store.add_propagator(rule, rule.views())
        return self._gaps[later, earlier]

    def _new_integer(self, low: int, high: int, integer: _Integer) -> int:
        view: int = self.tasks.domains.new_variable(low, high)
        self._integers[view] = integer
        self.tasks.guided.append((view, integer.value_in))
        return view

    def _terms(self, products: Iterable[tuple[Quantity, int]], is_guarded: bool) -> tuple[Terms, int]:
        """The same sum as (view, factor) terms and a constant."""
        terms = [
            (view, factor * share)
            for quantity, factor in products
            for view, share in self._meaning(quantity, is_guarded)
        ]
        self.tasks.store.meter.spend(200 * len(terms))
        return [term for term in terms if term[0] != TRUE], sum(f for view, f in terms if view == TRUE)

    def _meaning(self, quantity: Quantity, is_guarded: bool) -> Iterator[tuple[int, int]]:
        """As terms, with the view TRUE for 1."""
        tasks = self.tasks
        if isinstance(quantity, Unknown) or quantity.aspect is Aspect.RUNS:
            yield self.boolean(quantity), 1
        elif quantity.aspect is Aspect.LENGTH and tasks.has_rigid_modes(quantity.task):
            durations = [mode.duration for mode, _ in tasks.ways(quantity.task)]
            yield from ((boolean, rise) for _, rise, boolean in tasks.levels(quantity.task, durations))
        elif tasks.presence[quantity.task] == TRUE or (is_guarded and quantity.is_time):
            yield from self._while_running(quantity)
        else:
            yield self._or_zero(quantity), 1

    def _while_running(self, quantity: OfTask) -> Terms:
        task = quantity.task
        (start, _), (end, offset) = self.tasks.start[task], self.tasks.end[task]
        self._integers.setdefault(start, _Integer(lambda schedule: schedule.starts[task], task))
        self._integers.setdefault(end, _Integer(lambda schedule: schedule.ends[task], task))
        if quantity.aspect is Aspect.START:
            return [(start, 1)]
        return [(end, 1), (TRUE, offset), *([(start, -1)] if quantity.aspect is Aspect.LENGTH else [])]

    def _or_zero(self, quantity: OfTask) -> int:
        """A variable that equals the quantity of a task that may be skipped."""
        if quantity not in self._if_present:
            tasks, task = self.tasks, quantity.task
            release, present = tasks.model.releases[task], tasks.presence[task]
            low, high = (release, tasks.horizon) if quantity.is_time else (0, tasks.horizon - release)
            integer = _Integer(
                lambda schedule: value_of(quantity, schedule), task if quantity.is_time else None
            )
            self._if_present[quantity] = view = self._new_integer(min(0, low), max(0, high), integer)
            if not quantity.is_time:
                self.to_fix[view] = None
            terms = [*self._while_running(quantity), (view, -1)]
            for sign in (1, -1):
                offset = sum(factor for own, factor in terms if own == TRUE)
                self._post([(own, sign * f) for own, f in terms if own != TRUE], -sign * offset, present)
                post_at_most(tasks, [(view, sign)], 0, negated(present))
        return self._if_present[quantity]
