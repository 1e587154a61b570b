import re
from importlib import import_module
from pathlib import Path

import pytest

import dueline

PAGE = (Path(__file__).parents[2] / "docs/algorithms.md").read_text("utf-8")


def test_the_page_names_every_algorithm():
    assert [algorithm.name for algorithm in dueline.algorithms() if f"`{algorithm.name}`" not in PAGE] == []


def test_the_page_lists_no_algorithm_that_is_gone():
    tables = re.findall(r"^\| name \|.*?\n\n", PAGE, re.MULTILINE | re.DOTALL)
    listed = {name for table in tables for name in re.findall(r"^\| `([^`]+)`", table, re.MULTILINE)}
    assert "carlier" in listed and listed <= {algorithm.name for algorithm in dueline.algorithms()}


@pytest.mark.parametrize("problem", ["lateness", "unit_jobs", "no_idle", "peaks"])
def test_the_page_names_every_plain_function(problem):
    functions = [name for name in import_module(f"dueline.classic.{problem}").__all__ if name.islower()]
    assert [name for name in functions if name not in PAGE] == []
