"""`--propagator`: functions that add a user's rules to a model. Nothing else makes the command run code."""

import sys
import traceback
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from pathlib import Path
from types import ModuleType

from dueline.instances.errors import InputError, RuleError
from dueline.instances.model import Model

ENTRY_POINT_GROUP = "dueline.propagators"

AddRules = Callable[[Model], None]


def rule_adder(source: str) -> AddRules:
    """The function that `FILE.py:FUNCTION`, or the name of an installed package's entry point, stands for."""
    file = rule_file(source)
    function = _installed(source) if file is None else _defined_in(file, source.rpartition(":")[2])

    def add_rules(model: Model) -> None:
        with _blamed_on(source, file):
            returned = function(model)
        if hasattr(returned, "propagate"):
            raise RuleError(f"{source} returned a rule; it must call model.add_propagator(rule) instead")

    return add_rules


def rule_file(source: str) -> Path | None:
    if source.endswith(".py"):
        raise InputError(f"--propagator {source}: name the function too, as in {source}:add_rules")
    return Path(source.rpartition(":")[0]) if ":" in source else None


def _defined_in(file: Path, name: str) -> Callable[[Model], object]:
    function: Callable[[Model], object] | None = getattr(_module_at(file), name, None)
    if not callable(function):
        raise InputError(f"{file}: there is no function named {name!r}")
    if isinstance(function, type):
        raise InputError(
            f"{file}: {name} is a class; name a function that takes the model and adds rules to it"
        )
    return function


def _module_at(file: Path) -> ModuleType:
    """Run the file as a script would be, beside its neighbours, but not as `__main__`."""
    import cloudpickle

    code = file.read_bytes()
    name = f"dueline_rules_{file.stem.replace('.', '_')}_{len(sys.modules)}"
    module = sys.modules[name] = ModuleType(name)
    module.__file__ = str(file)
    sys.path.append(str(file.resolve().parent))
    with _blamed_on(str(file), file):
        exec(compile(code, file, "exec", dont_inherit=True), vars(module))
    cloudpickle.register_pickle_by_value(module)  # other processes cannot import it
    return module


def _installed(name: str) -> Callable[[Model], object]:
    from importlib.metadata import entry_points

    offered = entry_points(group=ENTRY_POINT_GROUP)
    if name not in offered.names:
        known = ", ".join(sorted(offered.names)) or "none"
        raise InputError(
            f"--propagator {name}: give FILE.py:FUNCTION, or an installed rule (installed: {known})"
        )
    with _blamed_on(name, None):
        function: Callable[[Model], object] = offered[name].load()
    return function


@contextmanager
def _blamed_on(source: str, file: Path | None) -> Iterator[None]:
    """Turn whatever the user's code raises into one line that names its place."""
    try:
        yield
    except (Exception, SystemExit) as error:
        frames = traceback.extract_tb(error.__traceback__)
        lines = [frame.lineno for frame in frames if frame.filename == str(file)]
        place = f"{file}, line {lines[-1]}" if lines else source
        raise RuleError(f"{place}: {type(error).__name__}: {error}") from error
