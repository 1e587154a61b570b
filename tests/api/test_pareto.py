import pytest
from enumeration import optimum
from lateness_cases import draw, front, machine, order_of

from dueline import Model, ModelError, pareto
from dueline.engine.limits import Limits
from dueline.instances import generators
from dueline.instances.derive import copy_of
from dueline.instances.random_models import random_model
from dueline.search.pareto import ParetoSweep

BOTH = pytest.mark.parametrize("algorithm", ["auto", "engine"])


def values(found):
    return [point.values for point in found.points]


class After:
    """A stop signal that is set once it has been asked so many times."""

    def __init__(self, times):
        self.times = times

    def is_set(self):
        self.times -= 1
        return self.times < 0


@pytest.mark.parametrize("kind", ["slack", "reversed", "hoogeveen", "any"])
def test_one_machine_fronts_agree_with_enumeration(kind):
    methods, longest = set(), 0
    for seed in range(150):
        model = draw(kind, seed)
        found = pareto(model)
        assert values(found) == front(model) and found.complete, seed
        assert all(point.proved for point in found.points)
        methods.add(found.algorithm)
        longest = max(longest, len(found.points))
    assert longest > 1 and ("engine" in methods) == (kind in ("hoogeveen", "any"))


@BOTH
def test_the_worked_example(algorithm):
    found = pareto(machine((0, 11, 6), (1, 4, 0), (7, 1, 3)), algorithm=algorithm)
    assert found.labels == ("makespan", "max-lateness")
    assert values(found) == [(16, 15), (17, 14), (19, 13)]
    assert [order_of(point.schedule) for point in found.points] == [[1, 2, 3], [2, 1, 3], [2, 3, 1]]


@BOTH
def test_the_points_that_the_printed_algorithm_loses(algorithm):
    assert values(pareto(machine((0, 4, 2), (1, 1, 0)), algorithm=algorithm)) == [(5, 5), (6, 4)]
    model = machine((0, 4, 1), (1, 2, 0), (6, 4, 6), (7, 1, 4))
    assert values(pareto(model, algorithm=algorithm)) == [(11, 7), (12, 6)]


@pytest.mark.parametrize("family", [generators.slack_class, generators.reversed_class])
def test_the_dedicated_methods_agree_with_the_engine(family):
    for seed in range(10):
        model = family(12, seed=seed)
        assert values(pareto(model)) == values(pareto(model, algorithm="engine"))


@pytest.mark.slow
def test_the_ends_of_any_models_front_are_its_lexicographic_optima():
    for seed in range(80):
        model = random_model(seed, tiny=True, objective="max-lateness")
        points, ranked = values(pareto(model)), copy_of(model)
        ranked.minimize("makespan", "max-lateness")
        assert (points[0] if points else None) == optimum(ranked), seed
        ranked.minimize("max-lateness", "makespan")
        assert (points[-1][::-1] if points else None) == optimum(ranked), seed


def test_a_limit_gives_the_points_so_far():
    model = generators.resource_peaks(5, seed=4, resources=2, max_duration=9)
    whole = set(values(pareto(model, "peaks")))
    partial = [pareto(model, "peaks", stop=After(times)) for times in (0, 5, 15, 30)]
    stopped = [found for found in partial if not found.complete]
    assert {found.stopped_by for found in stopped} == {"request"} and any(found.points for found in stopped)
    assert all(point.values in whole for found in stopped for point in found.points if point.proved)
    assert pareto(model, "peaks", time_limit=0).stopped_by == "time-limit"


def test_solves_that_run_out_of_their_share_are_taken_up_again(monkeypatch):
    model = generators.resource_peaks(5, seed=4, resources=2, max_duration=9)
    whole = values(pareto(model, "peaks"))
    shares = iter([None, 0, None, None, 0, 0, None, 0])
    monkeypatch.setattr(Limits, "share", lambda limits, fraction: Limits(next(shares, None)))
    found = pareto(model, "peaks")
    assert values(found) == whole and found.complete and all(point.proved for point in found.points)


def test_ctrl_c_keeps_what_was_found(monkeypatch):
    def interrupt(*arguments):
        raise KeyboardInterrupt

    monkeypatch.setattr(ParetoSweep, "find", interrupt)
    found = pareto(generators.resource_peaks(5, seed=4), "peaks")
    assert (found.complete, found.stopped_by) == (False, "interrupt") and found.points


@pytest.mark.parametrize(
    ("model", "arguments", "words"),
    [
        ("orders.csv", {}, "takes a Model"),
        (Model(), {}, "needs tasks"),
        (generators.job_shop(2, 2), {}, "needs due dates"),
        (machine((0, 1, 1)), {"against": "peaks"}, "needs resources"),
        (machine((0, 1, 1)), {"against": "tardy"}, "against must be"),
        (machine((0, 1, 1)), {"algorithm": "interval-graphs"}, "unknown algorithm"),
        (machine((0, 1, 1)), {"time_limit": -1}, "time_limit"),
        (machine((0, 2**56, 1), (0, 1, 1)), {}, "beyond the limit"),
    ],
)
def test_bad_requests_are_refused(model, arguments, words):
    with pytest.raises(ModelError, match=words):
        pareto(model, **arguments)


def test_a_peak_may_lie_above_the_usual_capacity():
    model = Model()
    crew = model.add_resource("crew", 1)
    model.add_capacity(crew, 3, 0, 4)
    for name in "ABC":
        model.add_task(name, 2, demands={crew: 1})
    assert [point.values for point in pareto(model, "peaks").points] == [(2, 3), (4, 2), (6, 1)]
