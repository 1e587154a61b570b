"""One case of a campaign: how it is drawn, run, and saved so that it can be run again."""

import inspect
from collections.abc import Callable
from pathlib import Path
from random import Random
from typing import Any

import attrs
import cloudpickle

from dueline.catalog import algorithm_named, algorithms
from dueline.cp_sat import CP_SAT
from dueline.engine.limits import Signal
from dueline.instances.derive import copy_of
from dueline.instances.formats import atomic_write, write
from dueline.instances.model import Model
from dueline.instances.random_large import SIZES
from dueline.propagators.switches import SWITCHES
from dueline.search.algorithm import Algorithm, Promise
from dueline.search.branching.names import BRANCHINGS
from dueline.validation.cases import Case
from dueline.validation.comparison import cross_validate
from dueline.validation.sample_rules import SampleRule, SampleRules, sample_rules
from dueline.validation.verdicts import Comparison

AddRules = Callable[[Model], object]

_RULE_CHANCE, _LARGE_RULE_CHANCE = 0.2, 0.5
_AUTO_CHANCE, _LARGE_AUTO_CHANCE = 0.3, 0.7
_WORKERS_CHANCE = 0.25
_SWITCH_CHANCE = 0.4
_BRANCHING_CHANCE = 0.3
_HEURISTIC_SECONDS = 0.02  # one that cannot prove its answer may well run until it is stopped

_SCRIPT = '''"""Runs again what a campaign found in the instance beside this file."""

from pathlib import Path

import dueline
{imports}
here = Path(__file__)
model = dueline.read(here.with_suffix(".json"))
{rules}comparison = dueline.cross_validate(model, {settings})
print(comparison)
raise SystemExit(comparison.verdict == "disagree")
'''


@attrs.frozen
class Trial:
    """A model without rules, what adds them, and the arguments for `cross_validate`."""

    model: Model
    add_rules: AddRules | None
    settings: dict[str, Any]

    def whole_model(self) -> Model:
        if self.add_rules is None:
            return self.model
        model = copy_of(self.model)
        self.add_rules(model)
        return model

    def run(self, stop: Signal | None) -> Comparison:
        return cross_validate(self.whole_model(), stop=stop, **self.settings)

    def save(self, folder: Path) -> Path:
        """Write the instance, and beside it a script that runs it. No earlier file is replaced."""
        folder.mkdir(parents=True, exist_ok=True)
        path, copies = folder / f"{self.model.name}.json", 1
        while any(path.with_suffix(suffix).exists() for suffix in (".json", ".py", ".rules")):
            copies += 1
            path = folder / f"{self.model.name}-{copies}.json"
        write(self.model, path)
        imports = rules = ""
        if isinstance(self.add_rules, SampleRule | SampleRules):
            imports, rules = (
                f"from {SampleRule.__module__} import SampleRule, SampleRules\n",
                f"{self.add_rules!r}(model)\n",
            )
        elif self.add_rules is not None:
            atomic_write(path.with_suffix(".rules"), _pickled(self.add_rules))
            imports, rules = (
                "import pickle\n",
                'pickle.loads(here.with_suffix(".rules").read_bytes())(model)\n',
            )
        settings = ", ".join(f"{name}={value!r}" for name, value in self.settings.items())
        script = _SCRIPT.format(imports=imports, rules=rules, settings=settings)
        atomic_write(path.with_suffix(".py"), script.encode())
        return path


def draw_trial(
    case: Case, random: Random, time_limit: float | None, algorithm: str | None, add_rules: AddRules | None
) -> Trial:
    """Draw whatever is not given: rules now and then, an algorithm that accepts the model, the switches."""
    model, large = case.model, case.model.size in SIZES
    if add_rules is None and case.algorithm is None and algorithm in (None, "auto"):
        if random.random() < (_LARGE_RULE_CHANCE if large else _RULE_CHANCE):
            add_rules = sample_rules(model, random)
    trial = Trial(model, add_rules, {"time_limit": time_limit, "seed": random.randrange(1000)})
    if large and random.random() < _WORKERS_CHANCE:
        trial.settings["workers"] = 2
    if algorithm is None and random.random() < (_LARGE_AUTO_CHANCE if large else _AUTO_CHANCE):
        chosen = algorithm_named("auto")
    elif algorithm is None:
        chosen = _draw_algorithm(trial.whole_model(), random, case.algorithm)
    else:
        chosen = algorithm_named(algorithm)
    trial.settings["algorithm"] = chosen.name
    if chosen.promise is Promise.NOTHING and algorithm is None:
        trial.settings["time_limit"] = _HEURISTIC_SECONDS
    if random.random() < _SWITCH_CHANCE:
        states = {switch: random.choice(("disable", "enable", "leave")) for switch in SWITCHES}
        for state in ("disable", "enable"):
            trial.settings[state] = [switch for switch in SWITCHES if states[switch] == state]
    if chosen.takes_branching and random.random() < _BRANCHING_CHANCE:
        trial.settings["branching"] = random.choice(BRANCHINGS)
    return trial


def _draw_algorithm(model: Model, random: Random, favourite: Algorithm | None) -> Algorithm:
    """One that accepts the model. Those that claim too little to refute are drawn least."""
    if favourite is not None and favourite.refuses(model) is None:
        return favourite

    def turn(algorithm: Algorithm) -> float:
        return random.expovariate(0.1 if algorithm.promise is Promise.NOTHING else 1)

    queue = sorted((algorithm for algorithm in algorithms() if algorithm is not CP_SAT), key=turn)
    return next(algorithm for algorithm in queue if algorithm.refuses(model) is None)


def _pickled(add_rules: AddRules) -> bytes:
    """With the code of its module, which need not be importable where the script is run."""
    module = inspect.getmodule(add_rules)
    if module is None or module.__name__ in cloudpickle.list_registry_pickle_by_value():
        return bytes(cloudpickle.dumps(add_rules))
    cloudpickle.register_pickle_by_value(module)
    try:
        return bytes(cloudpickle.dumps(add_rules))
    finally:
        cloudpickle.unregister_pickle_by_value(module)
