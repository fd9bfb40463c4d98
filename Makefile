# Needs only Python 3.11+ and make: every target sets up its own virtual environment.
PYTHON ?= python3
VENV ?= .venv
BIN := $(VENV)/bin
TABLES := $(foreach number,1 2 3 4 5 6 7,experiments/table$(number).yaml)
REPRODUCED := build/reproduce
# A seed that no spec uses, so that a user's own runs never merge with the committed ones.
REFERENCE := --out results/reference --seed 2020

.PHONY: reproduce reproduce-full reference test lint bench wheel-check

reproduce: $(VENV)/.has-core
	rm -rf $(REPRODUCED)
	$(BIN)/gmed run $(TABLES) --budget 1s --runs 10 --out $(REPRODUCED) $(if $(GMED_REQUIRE_DATA),,--skip-missing)
	$(BIN)/gmed report $(REPRODUCED) --check

# The paper's protocol: 30 runs of 60 s. It resumes where it was interrupted.
reproduce-full: $(VENV)/.has-core
	$(BIN)/gmed run $(TABLES) --out results/full $(if $(GMED_REQUIRE_DATA),,--skip-missing)
	$(BIN)/gmed report results/full --check

# Resumes too. Run it on an otherwise idle machine.
reference: $(VENV)/.has-core
	$(BIN)/gmed run table5 table6 table7 $(REFERENCE)
	$(BIN)/gmed run beyond --budget 5s --runs 30 $(REFERENCE)
	$(BIN)/gmed run table1 table2 table3 table4 galaxy --budget 1s --runs 30 $(REFERENCE)
	$(BIN)/gmed run orlib --budget 1s --runs 10 $(REFERENCE)
	$(BIN)/python -c 'from gmed.report.plots.standalone import write_convergence_svg as plot; plot("results/reference/beyond", "chess", "docs/convergence.svg")'

test: $(VENV)/.has-dev
	$(BIN)/python -m pytest

lint: $(VENV)/.has-dev
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy
	$(BIN)/lint-imports

# One benchmark alone: make bench BENCHMARKS=exact
BENCHMARKS ?= default_call first_call time_to_target quality bounds exact scale large large_k sites \
	sparse_text alternating reading campaign
bench: $(VENV)/.has-bench
	status=0; for name in $(BENCHMARKS); do $(BIN)/python -m benchmarks.$$name || status=1; done; exit $$status

# The wheel, in a clean environment outside the checkout.
wheel-check: $(VENV)/.has-dev
	set -e; outside=$$(mktemp -d); trap 'rm -rf "$$outside"' EXIT; \
	$(BIN)/python -m build --outdir "$$outside/dist" >/dev/null; \
	$(PYTHON) -m venv "$$outside/env"; cd "$$outside"; \
	env/bin/pip install --quiet dist/*.whl; \
	env/bin/gmed run table5 --budget 200ms --runs 2; \
	env/bin/gmed report results --check

$(BIN)/python:
	@$(PYTHON) -c 'import sys; sys.exit(sys.version_info < (3, 11) and "gmed needs Python 3.11 or later: make PYTHON=python3.11")'
	$(PYTHON) -m venv $(VENV)

$(VENV)/.has-core: pyproject.toml | $(BIN)/python
	$(BIN)/python -m pip install --quiet --editable .
	touch $@

$(VENV)/.has-dev $(VENV)/.has-bench: $(VENV)/.has-%: pyproject.toml | $(BIN)/python
	$(BIN)/python -m pip install --quiet --editable '.[$*]'
	touch $@ $(VENV)/.has-core
