import ast
import re
import subprocess
import sys
from collections import defaultdict
from graphlib import TopologicalSorter
from importlib import import_module
from pathlib import Path

import pytest

from dueline.instances.constraint import Constraint
from dueline.instances.constraints import KINDS
from dueline.instances.constraints.precedence import Link
from dueline.instances.downtime import Break
from dueline.instances.model import Model
from dueline.instances.objectives import Goal
from dueline.instances.objectives.term import EndTerm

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
    for file in (ROOT / "reference").rglob("*.py"):
        for name in imports(file):
            module, _, thing = name.rpartition(".")
            if module.startswith("dueline.instances"):
                assert isinstance(getattr(import_module(module), thing), type), f"{file}: {name}"


def test_the_reference_calls_no_method_that_interprets_a_model():
    look_ups = {"size", "tasks", "task", "machine", "index_of", "modes_of", "objectives", "minimize"}
    look_ups |= {"terms", "unit"}  # as declared
    look_ups |= {"precedences", "setups", "breaks", "resources", "demands"}  # views of the records' data
    look_ups |= {"count", "enter", "items", "value", "machines"}  # other classes have these names too
    methods = {
        name
        for owner in (Model, Goal, EndTerm, Link, Break, Constraint, *KINDS)
        for name, member in vars(owner).items()
        if (callable(member) or isinstance(member, property)) and not name.startswith(("__", "add_"))
    }
    assert {"setup_time", "spans", "is_maximum", "from_end", "violations", "reach", "due_dates"} <= methods
    for file in (ROOT / "reference").rglob("*.py"):
        nodes = ast.walk(ast.parse(file.read_text("utf-8")))
        assert not {node.attr for node in nodes if isinstance(node, ast.Attribute)} & methods - look_ups, file


def source_files():
    return [file for layer in (*MAY_IMPORT, "api") for file in (ROOT / layer).rglob("*.py")]


def test_the_modules_of_instances_import_each_other_in_no_circle():
    def module_of(file):
        return ".".join(("dueline", *file.relative_to(ROOT).with_suffix("").parts)).removesuffix(".__init__")

    files = {module_of(file): file for file in (ROOT / "instances").rglob("*.py")}
    named = {module: {*imports(file)} for module, file in files.items()}
    graph = {
        module: {name if name in files else name.rpartition(".")[0] for name in names} & files.keys()
        for module, names in named.items()
    }
    assert len(list(TopologicalSorter(graph).static_order())) == len(files)


def test_few_files_know_the_no_overlap_constraint():
    knowing = [file for file in source_files() if re.search(r"no[-_]?overlap", file.read_text("utf-8"), re.I)]
    assert len(knowing) <= 10, knowing


@pytest.mark.parametrize("layer", ["search/encoding", "reference"])
def test_each_kind_has_a_file_of_its_name_in_the_layers_that_need_it(layer):
    for kind in KINDS:
        assert (ROOT / layer / f"{kind.__module__.rpartition('.')[2]}.py").is_file(), kind


def test_no_two_classes_share_a_name():
    homes = defaultdict(list)
    for layer in (*MAY_IMPORT, "api"):
        for file in (ROOT / layer).rglob("*.py"):
            for node in ast.parse(file.read_text("utf-8")).body:
                if isinstance(node, ast.ClassDef):
                    homes[node.name].append(str(file.relative_to(ROOT)))
    assert {name: files for name, files in homes.items() if len(files) > 1} == {}


def test_importing_the_package_loads_no_heavy_library():
    code = "import sys, dueline; print(*{'ortools', 'numpy', 'openpyxl', 'rich', 'loky'} & set(sys.modules))"
    assert subprocess.check_output([sys.executable, "-c", code], text=True).split() == []
