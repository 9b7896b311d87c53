# Every target sets up what it needs: a virtual environment in .venv, and Debian's files in a cache.
PYTHON ?= python3
BIN := .venv/bin

.PHONY: demo test check lowest oracles sweep benchmark screenshots

demo: .venv/runnable
	@KCONFIG_CONFIG="$(CURDIR)/.venv/demo.config" $(BIN)/configurator -C configurator/demo

test: oracles
	$(BIN)/python -m compileall -q configurator
	$(BIN)/pytest -n auto --dist worksteal

check: .venv/ready
	$(BIN)/ruff check
	$(BIN)/ruff format --check
	$(BIN)/mypy
	$(BIN)/lint-imports

# PYTHONPATH puts the old libraries before those of .venv, whose plugins for pytest they may lack.
lowest: .venv/lowest/ready
	PYTHONPATH=$(CURDIR)/.venv/lowest $(BIN)/pytest --disable-plugin-autoload -p asyncio tests/test_smoke.py

sweep: oracles
	$(BIN)/python -m tests.sweeps.kernels
	$(BIN)/python -m tests.sweeps.fixes

benchmark: oracles
	$(BIN)/python -m benchmarks $(if $(MCONF),--mconf $(MCONF))

screenshots: oracles
	$(BIN)/python -m tests.screenshots

oracles: .venv/ready
	$(BIN)/python -m tests.support.debian

.venv/runnable: pyproject.toml
	$(PYTHON) -m venv .venv
	$(BIN)/pip install --quiet --editable .
	touch $@

.venv/ready: .venv/runnable
	$(BIN)/pip install --quiet --editable '.[dev]'
	touch $@

.venv/lowest/ready: .venv/ready
	rm -rf $(@D)
	$(BIN)/pip install --quiet --no-compile --target $(@D) $$($(BIN)/python .ci/lowest.py)
	touch $@
