PYTHON ?= python3
VENV ?= .venv
BIN = $(VENV)/bin

.PHONY: demo install build lint test test-uncompiled

demo: build
	$(BIN)/dueline solve examples/orders.csv

install: $(VENV)/.installed

$(VENV)/.installed: pyproject.toml
	$(PYTHON) -m venv $(VENV)
	$(BIN)/python -m pip install --quiet --editable ".[dev]"
	touch $@

# A stale compiled module would hide an edited source file, so everything that runs code builds first.
build: install
	$(BIN)/python setup.py --quiet build_ext --inplace
	$(BIN)/python -m compileall -q api classic engine instances propagators reference search

lint: build
	$(BIN)/python -m ruff check .
	$(BIN)/python -m ruff format --check .
	$(BIN)/python -m mypy

test: build
	$(BIN)/python -m pytest --numprocesses 2

# build/tree holds the package without its compiled modules, and comes first on the path.
test-uncompiled: build
	PYTHONPATH=$(CURDIR)/build/tree $(BIN)/python -m pytest --numprocesses 2 -m "not slow"
