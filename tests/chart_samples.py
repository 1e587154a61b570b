"""Results made by hand, each with a schedule that the checker accepts, and ways to look at their charts."""

import random
from datetime import datetime
from fractions import Fraction

import dueline
from dueline.charts.critical import critical_path
from dueline.charts.plan import Plan
from dueline.instances.objectives import objective_value
from dueline.instances.time_scale import TimeScale

HOSTILE = [
    "</script><script>document.title='broken'</script>",
    "<img src=x onerror=\"document.title='broken'\">",
    "<b>bold</b> &amp; %{x} <!--",
    "$\\frac{1}{$ $script",
    "[red]on[/blue]",
    "\x1b[2J\x07\n\ud800",
    "_工序 один",
]


def result_of(model, schedule, **fields):
    if not isinstance(schedule, dueline.Schedule):
        schedule = dueline.Schedule.from_rows(model, ((*row, None, None)[:4] for row in schedule))
    assert dueline.check(model, schedule) == []
    value = objective_value(schedule, model.objectives[0])
    return dueline.Result(
        model=model, status=dueline.Status.FEASIBLE, objective=value, schedule=schedule, **fields
    )


def shop(dated=False):
    """Everything a chart can show. With dates, a tick is an hour from 06:00 on Monday 2 March 2026."""
    model = dueline.Model("Week 10")
    if dated:
        model.time_scale = TimeScale(Fraction(1), "h", datetime(2026, 3, 2, 6))
    for name in "saw", "lathe", "paint":
        model.add_machine(name)
    model.add_resource("crew", 3)
    model.add_consumable("steel", {0: 5, 4: 4})
    model.add_job("axle", due=14)
    model.add_job("bolt", release=2, due=15)
    model.add_job("cog", release=1, due=24, deadline=26)
    model.add_task("axle cut", 4, "saw", job="axle", demands={"crew": 1}, consumes={"steel": 5})
    model.add_task("axle turn", 6, "lathe", job="axle", demands={"crew": 2}, pauses=True)
    model.add_task("bolt cut", 3, "saw", job="bolt", demands={"crew": 1}, consumes={"steel": 3})
    model.add_task("bolt turn", 3, "lathe", job="bolt")
    model.add_task("bolt coat", 3, "paint", job="bolt", demands={"crew": 1})
    model.add_task("cog coat", 5, "paint", job="cog")
    model.add_task("cog sign-off", 0, "paint", job="cog")
    model.add_task("spare", 9, "saw", optional=True)
    model.add_chain(["axle cut", "axle turn"])
    model.add_chain(["bolt cut", "bolt turn", "bolt coat"])
    model.add_setup("lathe", "axle turn", "bolt turn", 1)
    model.add_setup("paint", None, "cog coat", 2)
    model.add_break("lathe", 7, 9, every=12)
    rows = [("axle cut", 0), ("axle turn", 4, 12), ("bolt cut", 4), ("bolt turn", 13), ("bolt coat", 16)]
    history = [(0.01, None, -3), (0.02, 11, -3), (0.1, 7, 1), (0.3, 4, 1), (0.7, 4, 2)]
    return result_of(
        model,
        [*rows, ("cog coat", 2), ("cog sign-off", 9)],
        bound=2,
        seconds=1.0,
        algorithm="auto",
        history=tuple(dueline.Progress(*event) for event in history),
    )


def hostile():
    """Markup of every kind, as the name of a task, a job, a machine, a resource and the model."""
    model = dueline.Model(HOSTILE[0])
    for name in HOSTILE:
        model.add_resource(name, 1)
        model.add_task(
            name, 10, model.add_machine(name + "."), job=name, family=name, due=12, demands={name: 1}
        )
    return result_of(model, [(name, 0) for name in HOSTILE])


def queue(size, seed=0):
    """One machine taking random tasks in order of release."""
    rng = random.Random(seed)
    releases = sorted(rng.randrange(55 * size) for _ in range(size))
    model = dueline.single_machine(
        duration=[rng.randint(1, 99) for _ in releases],
        release=releases,
        due=[release + rng.randint(100, 3000) for release in releases],
    )
    return result_of(model, dueline.Schedule.from_order(model, range(size)))


def job_shop(jobs, machines, seed=0):
    """A random job shop, with each operation as early as a random order of dispatch allows."""
    rng = random.Random(seed)
    model = dueline.Model("job shop")
    hosts = [model.add_machine(f"M{number}") for number in range(machines)]
    routes = [
        [model.add_task(f"J{job}.{step}", rng.randint(1, 99), host, job=f"J{job}") for step, host in route]
        for job in range(jobs)
        for route in [enumerate(rng.sample(hosts, machines))]
    ]
    for route in routes:
        model.add_chain(route)
    free, rows = {}, []
    for step in range(machines):
        for task in rng.sample([route[step] for route in routes], jobs):
            start = max(free.get(task.job, 0), free.get(task.machine, 0))
            free[task.job] = free[task.machine] = start + task.duration
            rows.append((task, start))
    return result_of(model, rows)


def plant():
    """Modes, people, a batch, blocking, a span, calendars, a store, relations and a variable."""
    model = dueline.Model("Plant")
    saw, oven, ann = model.add_machine("saw"), model.add_machine("oven", batch=3), model.add_machine("Ann")
    crew, blanks = model.add_resource("crew", 2), model.add_consumable("blanks", {}, ceiling=4)
    modes = [dueline.mode(2, saw, name="rough"), dueline.mode(4, saw, name="careful", needs=[ann], cost=3)]
    model.add_task("cut", modes=modes, demands={crew: 2}, produces={blanks: 2}, pauses=True)
    model.add_task("bake", 4, oven, family="steel", consumes={blanks: 1})
    model.add_task("bake too", 4, oven, family="steel")
    trim = model.add_task("trim", (2, 6), saw, latest_start=14, earliest_end=16)
    model.add_span(model.add_task("order 7", 0), ["cut", "bake", "trim"])
    model.add_blocking("cut", "bake")
    model.add_consecutive("cut", "trim")
    model.add_setup(saw, "cut", "trim", 3)
    model.keep_setups_outside_breaks(saw)
    for owner, start, end in [(ann, 2, 3), (saw, 9, 11), (crew, 14, 15)]:
        model.add_break(owner, start, end)
    model.add_capacity(crew, 1, 10, 12)
    model.release_in_pauses(crew)
    model.add(model.end(trim) <= 15 + model.add_integer("overtime", 0, 8))
    rows = [("cut", 0, 8, saw, "careful"), ("bake", 8), ("bake too", 8), ("trim", 13, 16), ("order 7", 0, 16)]
    whole = ((*row, None, None, None)[:5] for row in rows)
    return result_of(model, dueline.Schedule.from_rows(model, whole, {"overtime": 1}))


def items(panel, name):
    return [item for layer in panel.layers if layer.name == name for item in layer.items]


def spans(panel, name):
    return sorted((box.row, box.left, box.right) for box in items(panel, name))


def bars(panel):
    return [box for box in items(panel, "") + items(panel, "Late") if box.details]


def path_of(result):
    return [result.model.names[task] for task in critical_path(Plan(result))]
