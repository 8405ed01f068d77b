ifeq ($(OS),Windows_NT)
PYTHON ?= python
else
PYTHON ?= python3
endif
LOWEST ?= .venv-lowest

# The folder of an environment's programs, which is Scripts on Windows. It is looked up when a recipe runs.
programs = $(shell test -d $(1)/Scripts && echo $(1)/Scripts || echo $(1)/bin)
BIN = $(call programs,.venv)
PIP = $(BIN)/python -m pip install --quiet $(PIP_FLAGS)
LOWEST_PYTHON = $(call programs,$(LOWEST))/python

.PHONY: demo test test-lowest lint

demo: .venv/installed
	$(BIN)/ltc run digits

test: .venv/installed-dev
	$(BIN)/python -m pytest -n auto

# The tests, with the lowest version of each library that pyproject.toml allows. Use Python 3.11 for it.
test-lowest: $(LOWEST)/installed
	$(LOWEST_PYTHON) -m pytest -n auto

lint: .venv/installed-dev
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy

.venv/made $(LOWEST)/made:
	@$(PYTHON) -c 'import sys; sys.exit(sys.version_info < (3, 11) and "Python 3.11 or later is needed. Try: make PYTHON=python3.12")'
	$(PYTHON) -m venv $(@D)
	@touch $@

.venv/installed: pyproject.toml | .venv/made
	$(PIP) --editable .
	@touch $@

.venv/installed-dev: pyproject.toml | .venv/made
	$(PIP) --editable '.[dev]'
	@touch $@ .venv/installed

# uv finds the lowest versions. They are then held fixed while the test tools are added.
$(LOWEST)/installed: pyproject.toml | $(LOWEST)/made
	$(LOWEST_PYTHON) -m pip install --quiet uv
	$(LOWEST_PYTHON) -m uv pip compile --quiet --resolution lowest-direct pyproject.toml \
		--extra dask --extra parquet --extra spss-sas > $(LOWEST)/versions.txt
	$(LOWEST_PYTHON) -m uv pip install --quiet --constraint $(LOWEST)/versions.txt --editable '.[test]'
	@touch $@
