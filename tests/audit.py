"""The checking mode: every reason is verified by plain code, and no nogood may cut off a known optimum.

A reason with its conclusion negated is a box of bounds. The code here shows, by enumeration or arithmetic
that shares nothing with the rules, that no point of the box satisfies the constraint that gave the reason.
"""

from collections import Counter
from functools import cache
from itertools import combinations, islice, permutations, product

from brute_force import schedule_of
from ortools.linear_solver import pywraplp

from dueline.engine import domains as sources
from dueline.engine.analysis import LEARNT
from dueline.engine.tension import HARD
from dueline.instances.downtime import downtime
from dueline.instances.modes import meet_needs, mode_in
from dueline.instances.objectives import objective_value
from dueline.propagators.breaks import CalendarRule, PauseOverBreaks
from dueline.propagators.cost_sum import CostSum
from dueline.propagators.cumulative.overload import ResourceOverload
from dueline.propagators.cumulative.rostered import RosteredTimetable
from dueline.propagators.cumulative.timetable import TimeTabling
from dueline.propagators.disjunctive.rule import DisjunctiveRule
from dueline.propagators.gap import GapRule
from dueline.propagators.inequality import LinearInequality
from dueline.propagators.joint_breaks import JointBreaks
from dueline.propagators.neighbours import Neighbours
from dueline.propagators.reservoir import Reservoir
from dueline.propagators.stock import Stock
from dueline.propagators.timing_bound import TimingBound
from dueline.propagators.tour_length import TourLength
from dueline.propagators.tour_order import TourOrder
from dueline.propagators.user.callback import CallbackPropagator
from dueline.propagators.work_clock import WorkClock

_SOURCES = {LEARNT: "learnt", sources.CLAUSE: "clause", sources.LAPS: "laps"}


class Box:
    def __init__(self, encoding, nogood):
        self.encoding = encoding
        self.lower = list(encoding.store.domains.root)
        for view, value in nogood:
            self.lower[view] = max(self.lower[view], value)

    def low(self, view):
        return self.lower[view]

    def high(self, view):
        return 1 - self.lower[view ^ 1]

    def true(self, boolean):
        return self.lower[boolean] > 0

    def empty(self):
        return any(self.low(view) > self.high(view) for view in range(0, len(self.lower), 2))

    def windows(self, tasks):
        """(est, lst, ect, lct, length) of the activities that are present, by index."""
        return {
            i: (
                self.low(tasks.head[i]) + tasks.head_offset[i],
                self.high(tasks.head[i]) + tasks.head_offset[i],
                1 - self.high(tasks.tail[i]) - tasks.tail_offset[i],
                1 - self.low(tasks.tail[i]) - tasks.tail_offset[i],
                tasks.length[i],
            )
            for i in range(tasks.count)
            if self.true(tasks.presence[i])
        }


def edges_refute(box, edges, further=()):
    """`further` are more edges that are on, as (target, weight, guard, source)."""
    added = list(edges.added.items)[: edges.added.size]
    active = [added[at : at + 4] for at in range(0, len(added), 4) if box.true(added[at + 2])] + [*further]
    active += [(source ^ 1, weight, guard, target ^ 1) for target, weight, guard, source in active]
    for _ in range(len(active) + 2):
        before = list(box.lower)
        for target, weight, _, source in active:
            box.lower[target] = max(box.lower[target], box.lower[source] + weight)
        if box.lower == before or box.empty():
            return box.empty()
    return True  # still rising: a positive cycle


def machine_refutes(box, rule):
    tasks = rule.snapshot.activities
    windows, follows = box.windows(tasks), getattr(rule, "follows", None)

    @cache
    def earliest_end(done):
        ends = []
        for last in done:
            est, lst, ect, lct, length = windows[last]
            rest = done - {last}
            if follows is None or not any(box.true(follows[other * tasks.count + last]) for other in rest):
                start = max(est, earliest_end(rest))
                ends += [max(ect, start + length)] if start <= lst and start + length <= lct else []
        return min(ends, default=float("inf")) if done else float("-inf")

    return earliest_end(frozenset(windows)) == float("inf")


def timetable_refutes(box, rule):
    windows, head = box.windows(rule.tasks), rule.tasks.head

    def load(time, without=None):
        return sum(rule.share[i] for i, w in windows.items() if head[i] != without and w[1] <= time < w[2])

    marks = sorted({time for w in windows.values() for time in w[1:3]})
    if any(load(time) > rule.capacity for time in marks):
        return True
    # Otherwise one task starts before a stretch ends and ends after it begins, with no room anywhere on it.
    for i, (_, lst, ect, _, _) in windows.items():
        instants = [ect - 1, *(time for time in marks if ect - 1 < time <= lst)]
        if all(load(time, head[i]) + rule.demand[i] > rule.capacity for time in instants):
            return True
    return False


def energy_refutes(box, rule):
    windows = box.windows(rule.snapshot.activities)
    return any(
        sum(rule.demand[i] * w[4] for i, w in windows.items() if w[0] >= a[0] and w[3] <= b[3])
        > rule.capacity * (b[3] - a[0])
        for a in windows.values()
        for b in windows.values()
        if b[3] >= a[0]
    )


def stock_refutes(box, rule):
    users = list(zip(rule.start, rule.presence, rule.amount, strict=True))
    return any(
        sum(amount for start, here, amount in users if box.true(here) and box.high(start) < date) > supply
        for date, supply in zip(rule.dates, rule.supply, strict=True)
    )


def reservoir_refutes(box, rule):
    events = list(zip(rule.view, rule.offset, rule.presence, rule.amount, strict=True))
    takes = [(box.high(view) + offset, n) for view, offset, here, n in events if n < 0 and box.true(here)]
    gives = [(box.low(view) + offset, n) for view, offset, here, n in events if n > 0 and box.high(here)]
    return any(rule.slack + sum(n for time, n in takes + gives if time <= now) < 0 for now, _ in takes)


def cost_refutes(box, rule):
    terms = zip(rule.view, rule.threshold, rule.weight, strict=True)
    least = sum(weight * min(rule.cap, max(0, box.low(view) - due)) for view, due, weight in terms)
    return rule.constant + least > box.high(rule.total)


def inequality_refutes(box, rule):
    least = sum(weight * box.low(view) for view, weight in zip(rule.view, rule.weight, strict=True))
    return box.true(rule.guard) and least > rule.limit


def gap_refutes(box, rule):
    """With the edges, and with every gap at its widest as one more."""
    store = box.encoding.store
    gaps = [one for one in store.propagators if isinstance(one, GapRule)]
    return edges_refute(box, store.edges, [(one.earlier, -box.high(one.gap), 0, one.later) for one in gaps])


def neighbours_refute(box, rule):
    size = rule.count
    others = [k for k in range(size) if not box.true(rule.presence[k] ^ 1)]

    def before(i, j):
        return box.true(rule.before[i * size + j])

    return any(
        box.true(rule.first[j] ^ 1)
        and box.true(rule.presence[j])
        and all(k == j or before(j, k) for k in others)
        for j in range(size)
    ) or any(
        box.true(rule.adjacent[i * size + j] ^ 1)
        and before(i, j)
        and all(k in (i, j) or before(k, i) or before(j, k) for k in others)
        for i in range(size)
        for j in range(size)
    )


def tour_order_refutes(box, rule):
    """Some three tasks have no order that suits the box. Any of them may be absent."""
    size = rule.count

    def suits(trio, order):
        for i, j in permutations(trio, 2):
            gap = order.index(j) - order.index(i) if i in order and j in order else 0
            before, step = rule.before[i * size + j], rule.steps[i * size + j]
            if box.true(before ^ (gap > 0)) or (box.true(step) and gap != 1):
                return False
        return True

    return any(
        not any(suits(trio, order) for count in range(4) for order in permutations(trio, count))
        for trio in combinations(range(size), 3)
    )


def tour_length_refutes(box, rule):
    """The shortest tour, by a recursion on the stops still open (Held and Karp)."""
    size, depot = rule.size, rule.size - 1

    def length(i, j):
        rivals = [(i, k) for k in range(size) if k != j] + [(k, j) for k in range(size) if k != i]
        is_out = box.true(rule.steps[i * size + j] ^ 1) or any(
            box.true(rule.steps[a * size + b]) for a, b in rivals
        )
        return float("inf") if is_out else rule.lengths[i * size + j]

    lengths = [[length(i, j) for j in range(size)] for i in range(size)]

    @cache
    def onward(stop, others):
        home = lengths[stop][depot] + sum(lengths[other][other] for other in others)
        ways = (other for other in others if lengths[stop][other] < float("inf"))
        return min([home, *(lengths[stop][other] + onward(other, others - {other}) for other in ways)])

    return onward(depot, frozenset(range(depot))) > box.high(rule.total)


def timing_refutes(box, rule):
    """By linear programming. The arcs after the bounds' are the constraint itself."""
    tension, solver = rule.tension, pywraplp.Solver.CreateSolver("GLOP")
    values = [0, *(solver.NumVar(box.low(view), box.high(view), "") for view in list(tension.view)[1:])]
    costs = []
    arcs = zip(tension.tail, tension.head, tension.weight, tension.guard, tension.price, strict=True)
    for tail, head, weight, guard, price in islice(arcs, 2 * len(values), None):
        if box.true(guard):
            shortfall = solver.NumVar(0, 0 if price == HARD else solver.infinity(), "")
            solver.Add(values[head] + shortfall >= values[tail] + weight)
            costs.append(0 if price == HARD else price * shortfall)
    solver.Minimize(solver.Sum(costs))
    if solver.Solve() == solver.INFEASIBLE:
        return True
    return rule.constant + round(solver.Objective().Value()) > box.high(rule.total)


@cache
def end_from(breaks, start, length, pauses):
    """When a task that starts here ends, by walking through time; None if it cannot start here."""
    time = start
    while length:
        if not downtime(breaks, time, time + 1):
            length -= 1
        elif time == start or not pauses or time > start + 2000:
            return None
        time += 1
    return time


def calendar_refutes(box, rule):
    breaks = rule.calendar.breaks
    pauses = isinstance(rule, PauseOverBreaks)
    starts = range(box.low(rule.start), box.high(rule.start) + 1)
    ends = (end_from(tuple(breaks), start, rule.length, pauses) for start in starts)
    return box.true(rule.mode) and not any(
        end is not None and (not pauses or box.low(rule.end) <= end <= box.high(rule.end)) for end in ends
    )


def joint_calendars_refute(box, rule):
    """While a calendar is undecided, the task is taken to do without it, and to have no limit on its work."""
    options = rule.choice.options
    numbers = [*rule.choice.sure, *(number for boolean, number in options if box.true(boolean))]
    breaks = tuple(pause for number in numbers for pause in rule.unions.distinct[number])
    decided = all(box.low(boolean) == box.high(boolean) for boolean, _ in options)
    most = rule.most if decided or not rule.pauses else float("inf")

    def can_start_at(start):
        done = end_from(breaks, start, rule.least, rule.pauses)
        if done is None or (not rule.pauses and rule.most == rule.least):
            return done is not None
        if rule.idles:
            return done <= box.high(rule.end)
        for end in range(max(done, box.low(rule.end)), box.high(rule.end) + 1):
            down = downtime(breaks, start, end)
            if end - start - down > most or (down and not rule.pauses):
                return False
            if not downtime(breaks, end - 1, end):
                return True
        return False

    return box.true(rule.guard) and not any(
        map(can_start_at, range(box.low(rule.start), box.high(rule.start) + 1))
    )


def clock_refutes(box, rule):
    """The clock reads the time less the breaks so far, and so rises by steps of 0 and 1."""
    breaks = rule.calendar.breaks
    first, last = (bound(rule.start) + rule.offset for bound in (box.low, box.high))
    least, most = (
        time - downtime(breaks, min(pause.start for pause in breaks), time) for time in (first, last)
    )
    return most < box.low(rule.clock) or least > box.high(rule.clock)


def roster_refutes(box, rule):
    """It shares the roster with the rule; a test of its own compares that with the breaks."""
    windows, roster = box.windows(rule.tasks), rule.roster

    def overloaded(time, also=None):
        real = -time if rule.backwards else time
        if roster.repeats and real >= roster.cycle_start:
            real = roster.cycle_start + (real - roster.cycle_start) % roster.period
        piece = sum(start <= real for start in roster.starts) - 1
        load = 0
        for i, (_, lst, ect, _, _) in windows.items():
            sure, options = rule.choices[i]
            union = sure | {number for boolean, number in options if box.high(boolean)}
            load += rule.demand[i] * roster.working(union)[piece] * (i == also or lst <= time < ect)
        return load > roster.capacities[piece]

    return any(
        any(map(overloaded, range(lst, ect)))
        if lst < ect
        else all(overloaded(t, i) for t in range(ect - 1, lst + 1))
        for i, (_, lst, ect, _, _) in windows.items()
    )


def near_the_ends(box, point):
    view, offset = point
    values = range(box.low(view) + offset, box.high(view) + offset + 1)
    return sorted({*values[:3], *values[-3:]})


def open_ways(box, task):
    """The (mode, extras) that the box leaves to a task."""
    tasks = box.encoding.tasks
    on, ways = tasks.on[task], tasks.ways(task)
    booleans = {*on.values(), *(boolean for _, boolean in ways)}
    for mode, chosen in ways:
        for extras in combinations(mode.candidates, sum(need.count for need in mode.needs)):
            true = {tasks.presence[task], chosen, *(on[machine] for machine in (mode.machine, *extras))}
            is_inside = all(map(box.high, true)) and not any(map(box.true, booleans - true))
            if is_inside and meet_needs(extras, mode.needs):
                yield mode, extras


def placements(box, task):
    """Some (start, end, machine, mode, extras) in the box, after None if the task may be skipped."""
    tasks = box.encoding.tasks
    found, (view, offset) = [None] * (not box.true(tasks.presence[task])), tasks.end[task]
    for (mode, extras), start in product(open_ways(box, task), near_the_ends(box, tasks.start[task])):
        for end in sorted({start + mode.duration, *near_the_ends(box, tasks.end[task])}):
            longest = end - start if mode.greatest_length is None else mode.greatest_length
            if box.low(view) <= end - offset <= box.high(view) and mode.duration <= end - start <= longest:
                found.append((start, end, mode.machine, mode.name, extras))
    return found


def users_rule_refutes(box, callback):
    """Its ranges may be endless, so the rule is only shown a sample of the schedules in the box."""
    model, named = box.encoding.model, box.encoding.tasks.named

    def accepts_one(rule):
        own = set(map(model.index_of, rule.tasks))
        choices = [placements(box, task)[: None if task in own else 1] for task in range(model.size)]
        values = [near_the_ends(box, (view, 0)) for view in named.values()]
        for point in islice(product(*choices, *values), 200):
            variables = dict(zip(named, point[model.size :], strict=True))
            if rule.accepts(schedule_of(model, point[: model.size], variables)):
                return True
        return False

    return not all(accepts_one(rule) for rule in model.propagators if rule.name == callback.tally.name)


def laps_refute(box, store):
    """Walks the laps: each bound goes on by one for as long as a rule refutes the value that it has."""

    def refutes_lowest(rule, view):
        most, box.lower[view ^ 1] = box.lower[view ^ 1], 1 - box.low(view)
        refuted = verifier_of(type(rule))(box, rule)
        box.lower[view ^ 1] = most
        return refuted

    watched = list(store.queue.subscriptions.items)[: store.queue.subscriptions.size]
    pairs = [(store.propagators[at], view) for view, at in zip(watched[::2], watched[1::2], strict=True)]
    pairs = [(rule, side) for rule, view in pairs if rule.may_repeat for side in (view, view ^ 1)]
    while not edges_refute(box, store.edges):
        before = list(box.lower)
        for rule, view in pairs:
            while box.low(view) <= box.high(view) and refutes_lowest(rule, view):
                box.lower[view] += 1
            if box.empty():
                return True
        if box.lower == before:
            return False
    return True


VERIFIERS = {
    WorkClock: clock_refutes,
    RosteredTimetable: roster_refutes,
    CalendarRule: calendar_refutes,
    JointBreaks: joint_calendars_refute,
    CallbackPropagator: users_rule_refutes,
    DisjunctiveRule: machine_refutes,
    TimeTabling: timetable_refutes,
    ResourceOverload: energy_refutes,
    Reservoir: reservoir_refutes,
    Stock: stock_refutes,
    CostSum: cost_refutes,
    GapRule: gap_refutes,
    LinearInequality: inequality_refutes,
    Neighbours: neighbours_refute,
    TimingBound: timing_refutes,
    TourLength: tour_length_refutes,
    TourOrder: tour_order_refutes,
}


def verifier_of(kind):
    found = [verify for base, verify in VERIFIERS.items() if issubclass(kind, base)]
    assert found, f"{kind.__name__} has no verifier of its reasons"
    return found[0]


class Auditor:
    """Checks the first `most` reasons of an `Encoding`. `optimal` is a best schedule, or None.

    `checked` counts the reasons by name, and `used` holds the verifiers that have had one to judge.
    """

    def __init__(self, encoding, optimal, most=500):
        self.most = most
        self.encoding, self.store = encoding, encoding.store
        self.checked = Counter()
        self.used = set()
        self.recent = set()
        for rule in self.store.propagators:
            verifier_of(type(rule))
        self.values = {} if optimal is None else self.values_in(optimal)
        encoding.solver.analysis.audit = self

    def values_in(self, schedule):
        tasks, model = self.encoding.tasks, schedule.model
        values = {self.encoding.cost: objective_value(schedule, model.objectives[0])}
        for task in range(model.size):
            runs = task not in schedule.skipped
            values[tasks.presence[task]] = int(runs)
            held = {schedule.machines[task], *schedule.extras.get(task, ())} if runs else ()
            values |= {boolean: int(host in held) for host, boolean in tasks.on[task].items()}
            chosen = mode_in(model, schedule, task) if runs else None
            values |= {boolean: int(mode == chosen) for mode, boolean in tasks.ways(task)}
            if runs:
                values[tasks.start[task][0]] = schedule.starts[task]
                values[tasks.end[task][0]] = schedule.ends[task] - tasks.end[task][1]
        values |= {view: schedule.variables[name] for name, view in tasks.named.items()}
        for boolean, earlier, later, may_not_meet in self.encoding.orders.made:
            if not may_not_meet and schedule.starts[earlier] != schedule.starts[later]:
                values[boolean] = int(schedule.starts[earlier] < schedule.starts[later])
        return values | {view ^ 1: 1 - value for view, value in values.items()}

    def __call__(self, source, nogood):
        if self.checked.total() == self.most:
            self.encoding.solver.analysis.audit = None
        rule = (
            self.store.propagators[source - sources.FIRST_PROPAGATOR]
            if source >= sources.FIRST_PROPAGATOR
            else None
        )
        name = rule.tally.name if rule else _SOURCES.get(source, "edges")
        self.checked[name] += 1
        if source == LEARNT:
            name = f"a clause learnt from {', '.join(sorted(self.recent))}"
            self.recent.clear()
        else:
            self.recent.add(name)
            assert self.verified(source, rule, Box(self.encoding, nogood)), f"{name}: unsound reason {nogood}"
        # Once the root demands better than the optimum, anything may follow.
        cost = self.encoding.cost
        if self.values and 1 - self.store.domains.root[cost ^ 1] >= self.values[cost]:
            cut_off = all(view in self.values and self.values[view] >= value for view, value in nogood)
            assert not cut_off, f"{name} cuts off the known optimum: {nogood}"

    def verified(self, source, rule, box):
        if box.empty() or source == sources.CLAUSE:
            return True
        if source == sources.LAPS:
            return laps_refute(box, self.store)
        if rule is None:
            return edges_refute(box, self.store.edges)
        verify = verifier_of(type(rule))
        self.used.add(verify)
        return verify(box, rule)
