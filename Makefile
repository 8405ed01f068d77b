PYTHON ?= python3
BIN := .venv/bin
PIP = $(BIN)/python -m pip install --quiet $(PIP_FLAGS)

.PHONY: demo test lint

demo: .venv/installed
	$(BIN)/ltc run digits

test: .venv/installed-dev
	$(BIN)/python -m pytest -n auto

lint: .venv/installed-dev
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy

.venv/made:
	@$(PYTHON) -c 'import sys; sys.exit(sys.version_info < (3, 11) and "Python 3.11 or later is needed. Try: make PYTHON=python3.12")'
	$(PYTHON) -m venv .venv
	@touch $@

.venv/installed: pyproject.toml | .venv/made
	$(PIP) --editable .
	@touch $@

.venv/installed-dev: pyproject.toml | .venv/made
	$(PIP) --editable '.[dev]'
	@touch $@ .venv/installed
