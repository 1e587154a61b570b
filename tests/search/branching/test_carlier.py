"""Carlier's rule as a brancher: it takes the textbook's decisions, and no answer depends on it."""

import json
from collections import Counter
from random import Random

import pytest
from command import run as run_command
from enumeration import optimum

import dueline
from dueline.engine.brancher import NO_VIEW, Brancher
from dueline.engine.literals import at_least, at_most
from dueline.engine.meter import MILLISECOND
from dueline.instances import generators
from dueline.instances.random_models import KINDS, random_model
from dueline.propagators.switches import SWITCHES
from dueline.search.exact.learning import LearningSearch
from dueline.search.run import Options, Run
from dueline.validation.sample_rules import sample_rule


def decisions_of(result):
    work = result.statistics.propagators.get("carlier")
    return 0 if work is None else work.calls


def textbook_branch(windows):
    """(lateness, blocker, its earliest start after, its latest end before), from {task: (r, p, d)}."""
    left, order, lateness, time = dict(windows), [], [], float("-inf")
    while left:
        time = max(time, min(r for r, _, _ in left.values()))
        task = min((t for t in left if left[t][0] <= time), key=lambda t: (left[t][2], -left[t][1], t))
        _, duration, due = left.pop(task)
        time += duration
        order.append(task)
        lateness.append(time - due)
    last = lateness.index(max(lateness))
    due = windows[order[last]][2]
    for at in reversed(range(last)):
        if windows[order[at]][2] > due:
            releases, durations, _ = zip(*(windows[task] for task in order[at + 1 : last + 1]), strict=True)
            return max(lateness), order[at], min(releases) + sum(durations), due - sum(durations)
    return max(lateness), None, None, None


class Examiner(Brancher):
    """Asked first, it holds what the real brancher would decide against the textbook, and then passes."""

    def __init__(self, model, encoding):
        super().__init__(encoding.store)
        self.model, self.starts = model, [view for view, _ in encoding.tasks.start]
        self.carlier, self.branched = encoding.solver.branchers[0], 0

    def windows(self, machine):
        lower, upper, durations = self.domains.lower, self.domains.upper, self.model.durations
        return {
            task: (lower[view], durations[task], upper(view) + durations[task])
            for task, view in enumerate(self.starts)
            if self.model.machine_of[task] == machine
        }

    def choose(self, guide):
        branches = [textbook_branch(self.windows(machine)) for machine in range(len(self.model.machines))]
        lateness, task, start, end = max(branches, key=lambda branch: branch[0])
        ways = []
        if lateness > 0 and task is not None:
            view = self.starts[task]
            ways = [at_least(view, start), at_most(view, end - self.model.durations[task])]
        expected = next((way for way in ways if self.domains.is_open(*way)), (NO_VIEW, 0))
        assert self.carlier.choose(guide) == expected
        self.branched += expected[0] != NO_VIEW
        return NO_VIEW, 0


@pytest.mark.parametrize(("draw", "size"), [(generators.job_shop, 10), (generators.lateness_s, 45)])
def test_at_every_node_it_decides_as_the_textbook_does(draw, size):
    branched = 0
    for seed in range(3):
        model = draw(size, seed=seed)
        run = Run(model, options=Options(branching="carlier"))
        search = LearningSearch(run, bisect=True)
        examiner = Examiner(model, search.encoding)
        search.solver.branchers = [examiner, *search.solver.branchers]
        while not run.closed:
            search.step(MILLISECOND)
        assert run.upper == dueline.solve(model).objective
        branched += examiner.branched
    assert branched > 10


def first_decision(**columns):
    """On one machine with no rule to anticipate it; and the view of the first task's start."""
    options = Options(branching="carlier", disabled=frozenset(SWITCHES))
    encoding = LearningSearch(Run(dueline.single_machine(**columns), options=options)).encoding
    return encoding.solver.branchers[0].choose(encoding.solver.guide), encoding.tasks.start[0][0]


def test_the_blocker_goes_after_the_critical_set():
    # Schrage starts the long task at 0, so the two released at 1 end at 9, one past their deadline.
    decision, blocker = first_decision(release=[0, 1, 1], duration=[5, 2, 2], deadline=[30, 8, 8])
    assert decision == at_least(blocker, 1 + 2 + 2)


def test_a_blocker_with_no_room_after_the_critical_set_goes_before_it():
    # The blocker runs over [2, 5), and the two released at 3 end at 9. After them it would end at 10.
    decision, blocker = first_decision(release=[0, 0, 3, 3], duration=[3, 2, 2, 2], deadline=[9, 8, 8, 8])
    assert decision == at_most(blocker, 8 - (2 + 2) - 3)


@pytest.mark.parametrize("kind", KINDS)
def test_tiny_models_equal_enumeration(kind):
    for seed in range(100, 115):
        model = random_model(seed, kind, tiny=True)
        result = dueline.solve(model, algorithm="learning", branching="carlier")
        assert (result.objectives or None) == optimum(model), model.name


def tangled_shop(seed):
    """A shop with some of all that the rule knows nothing of."""
    random, model = Random(seed), dueline.Model()
    machines = [model.add_machine(f"M{number}") for number in range(3)]
    for job in range(8):
        previous = None
        for step, machine in enumerate(random.sample(machines, 3)):
            due = random.randint(20, 80) if step == 2 else None
            task = model.add_task(f"J{job}.{step}", random.randint(0, 15), machine, due=due, deadline=150)
            if previous is not None:
                model.add_precedence(previous, task, random.randint(0, 2), max_lag=random.choice((None, 30)))
            previous = task
    model.add_task(
        "either", machines={machine: random.randint(3, 9) for machine in machines[:2]}, due=40, deadline=150
    )
    first, second = [task for task in model.tasks if model.machine_of[task.index] == 0][:2]
    model.add_setup(machines[0], first, second, 6)
    model.add_break(machines[1], 20, 24)
    sample_rule(model, random)(model)
    model.minimize(("makespan", "max-lateness", "tardiness", "late-tasks")[seed % 4])
    return model


@pytest.mark.slow
def test_shops_with_lags_setups_alternatives_and_rules_equal_cp_sat():
    decisions = Counter()
    for seed in range(16):
        # Without Edge-Finding, which anticipates most of the branches on so few tasks.
        settings = {"algorithm": "learning", "branching": "carlier", "disable": SWITCHES}
        comparison = dueline.cross_validate(tangled_shop(seed), 60, **settings)
        assert comparison.verdict == "agree", (seed, comparison)
        decisions[seed % 4] += decisions_of(comparison.engine)
    assert all(decisions[objective] for objective in range(4))


def test_dichotomy_runs_over_it_when_asked():
    shop = generators.job_shop(10, machines=10, seed=1)
    default, named, other = (
        dueline.solve(shop, algorithm="dichotomy", branching=name) for name in (None, "carlier", "activity")
    )
    assert default.objective == named.objective == other.objective == dueline.solve(shop).objective
    assert decisions_of(named) > decisions_of(default) == decisions_of(other) == 0


@pytest.mark.parametrize("algorithm", ["auto", "dichotomy", "hybrid"])
def test_on_one_machine_it_equals_the_search_without_a_store(algorithm):
    decisions = 0
    for seed in range(10):
        model = generators.lateness_s(20, seed=seed)
        result = dueline.solve(model, algorithm=algorithm, branching="carlier")
        assert (result.status, result.objective) == (
            "optimal",
            dueline.solve(model, algorithm="mmf").objective,
        )
        decisions += decisions_of(result)
    assert decisions or algorithm == "auto"  # there, local search may meet the root bound first


@pytest.mark.slow
def test_workers_use_it():
    shop = generators.job_shop(12, machines=12, seed=1)
    result = dueline.solve(shop, workers=2, branching="carlier")
    assert (result.status, result.objective) == ("optimal", dueline.solve(shop).objective)
    assert decisions_of(result) > 0


@pytest.mark.parametrize("branching", ["Carlier", "", 3, ["carlier"]])
def test_an_unknown_branching_is_refused_with_the_choices(branching):
    with pytest.raises(dueline.ModelError, match=r"unknown branching .*; choose from activity, carlier"):
        dueline.solve(dueline.Model(), branching=branching)


def test_an_algorithm_that_takes_no_decisions_refuses_it():
    with pytest.raises(dueline.UnsupportedError, match="branching"):
        dueline.solve(generators.job_shop(3), algorithm="dispatch", branching="carlier")


def test_the_flag(tmp_path):
    shop, file = generators.job_shop(10, machines=10, seed=1), str(tmp_path / "shop.json")
    dueline.write(shop, file)
    status, out, _ = run_command("solve", file, "--algorithm", "learning", "--branching", "carlier", "--json")
    assert (status, json.loads(out)["objective"]) == (0, dueline.solve(shop).objective)
    assert "carlier" in out
    status, _, err = run_command("solve", file, "--branching", "widest")
    assert status != 0 and "unknown branching 'widest'" in err
