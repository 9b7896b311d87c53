# Every target sets up what it needs: a virtual environment in .venv, and Debian's files in a cache.
PYTHON ?= python3
BIN := .venv/bin

.PHONY: demo test check oracles

demo: .venv/ready
	$(BIN)/configurator -C configurator/demo --config .venv/demo.config

test: oracles
	$(BIN)/pytest -n auto --dist worksteal

check: .venv/ready
	$(BIN)/ruff check
	$(BIN)/ruff format --check
	$(BIN)/mypy
	$(BIN)/lint-imports

oracles: .venv/ready
	$(BIN)/python -m tests.support.debian

.venv/ready: pyproject.toml
	$(PYTHON) -m venv .venv
	$(BIN)/pip install --quiet --editable '.[dev]'
	touch $@
