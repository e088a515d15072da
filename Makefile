# Each target sets up what it needs in .venv, from nothing but Python 3.11 or later.
PYTHON ?= python3
SCENARIO ?= scenarios/length_vs_age.toml
BIN := .venv/bin
ifeq ($(OS),Windows_NT)
  PYTHON := python
  BIN := .venv/Scripts
endif

.PHONY: run test lint lists verify benchmark

run: .venv/.product
	$(BIN)/python -m midas run $(SCENARIO) --report $(ARGS)

test: .venv/.development
	$(BIN)/python -m pytest -n auto --maxprocesses 4 --dist worksteal $(ARGS)

lint: .venv/.development
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy
	$(BIN)/lint-imports

lists: .venv/.development
	$(BIN)/python -m docs.write_keys
	$(BIN)/python -m docs.write_measures
	$(BIN)/python -m tests.promises.surface
	$(BIN)/python -m tests.promises.keys

verify: .venv/.product
	$(BIN)/python -m tests.verification $(ARGS)

benchmark: .venv/.product
	$(BIN)/python -m benchmarks.speed
	$(BIN)/python -m benchmarks.report

.venv/pyvenv.cfg:
	@$(PYTHON) -c "import sys; sys.version_info >= (3, 11) or sys.exit('midas needs Python 3.11 or later: try make PYTHON=python3.12')"
	$(PYTHON) -m venv .venv

.venv/.product: pyproject.toml | .venv/pyvenv.cfg
	$(BIN)/python -m pip install --quiet --disable-pip-version-check --editable .
	@echo installed > $@

.venv/.development: pyproject.toml | .venv/pyvenv.cfg
	$(BIN)/python -m pip install --quiet --disable-pip-version-check --editable ".[dev]"
	@echo installed > $@
