import ast
import subprocess
import sys
from pathlib import Path

import pytest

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


def test_importing_the_package_loads_no_heavy_library():
    code = "import sys, dueline; print(*{'ortools', 'numpy', 'openpyxl', 'rich', 'loky'} & set(sys.modules))"
    assert subprocess.check_output([sys.executable, "-c", code], text=True).split() == []
