import ast
import subprocess
import sys
from pathlib import Path

import pytest

from dueline.instances import entities
from dueline.instances.model import Model

ROOT = Path(__file__).parent.parent
MAY_IMPORT = {
    "instances": [],
    "engine": [],
    "propagators": ["engine", "instances"],
    "search": ["engine", "instances", "propagators"],
    "reference": ["instances"],
    "classic": ["engine", "instances", "propagators", "search", "reference.linear"],
}


def imports(file):
    for node in ast.walk(ast.parse(file.read_text("utf-8"))):
        if isinstance(node, ast.Import):
            yield from (alias.name for alias in node.names)
        elif isinstance(node, ast.ImportFrom):
            assert node.level == 0, f"{file} has a relative import"
            yield from (f"{node.module}.{alias.name}" for alias in node.names)


@pytest.mark.parametrize("layer", MAY_IMPORT)
def test_layers_import_only_downwards(layer):
    allowed = tuple(f"dueline.{other}." for other in [layer, *MAY_IMPORT[layer]])
    for file in (ROOT / layer).rglob("*.py"):
        for name in imports(file):
            assert name.split(".")[0] != "dueline" or f"{name}.".startswith(allowed), f"{file}: {name}"


@pytest.mark.parametrize("layer", sorted({*MAY_IMPORT, "api"} - {"reference"}))
def test_only_the_reference_touches_or_tools(layer):
    for file in (ROOT / layer).rglob("*.py"):
        assert not any(name.startswith("ortools") for name in imports(file)), file


def test_the_reference_imports_data_and_no_helper():
    """What a model means is worked out twice, or the two solvers would agree on an error."""
    modules = ("dueline.reference.", "dueline.instances.errors.")
    classes = {name for name, thing in vars(entities).items() if isinstance(thing, type)}
    data = {f"entities.{name}" for name in classes} | {"model.Model", "schedule.Schedule"}
    for file in (ROOT / "reference").rglob("*.py"):
        for name in imports(file):
            if name.split(".")[0] == "dueline" and not name.startswith(modules):
                assert name.removeprefix("dueline.instances.") in data, f"{file}: {name}"


def test_the_reference_calls_no_method_that_interprets_a_model():
    look_ups = {"size", "tasks", "task", "machine", "index_of", "modes", "objectives", "minimize"}
    classes = (Model, entities.Objective, entities.Link, entities.Break, entities.Precedence, entities.Job)
    methods = {
        name
        for owner in classes
        for name, member in vars(owner).items()
        if (callable(member) or isinstance(member, property)) and not name.startswith(("__", "add_"))
    }
    assert {"setup_time", "spans", "is_maximum", "from_end"} <= methods
    for file in (ROOT / "reference").rglob("*.py"):
        nodes = ast.walk(ast.parse(file.read_text("utf-8")))
        assert not {node.attr for node in nodes if isinstance(node, ast.Attribute)} & methods - look_ups, file


def test_importing_the_package_loads_no_heavy_library():
    code = "import sys, dueline; print(*{'ortools', 'numpy', 'openpyxl', 'rich', 'loky'} & set(sys.modules))"
    assert subprocess.check_output([sys.executable, "-c", code], text=True).split() == []
