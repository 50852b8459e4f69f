PYTHON ?= python3
BIN := .venv/bin
PIP := $(BIN)/python -m pip install --quiet --constraint constraints.txt
export PATH := $(CURDIR)/$(BIN):$(PATH)
# The tests fill every core and start hundreds of interpreters: cache bytecode, add no threads.
PYTEST := PYTHONDONTWRITEBYTECODE= OPENBLAS_NUM_THREADS=1 $(BIN)/pytest -q -n auto

.PHONY: reproduce reproduce-all lab test test-full book bench refresh

reproduce: .venv/installed  ## MKOA against KOA on CEC2017, beside the paper's Table 2
	$(BIN)/mkoa compile
	$(BIN)/mkoa reproduce

reproduce-all: .venv/installed  ## every table and figure of the paper
	$(BIN)/mkoa compile
	$(BIN)/mkoa reproduce --all

lab: .venv/installed-extras  ## open JupyterLab on the notebooks
	$(BIN)/mkoa compile
	$(BIN)/mkoa lab

test: .venv/installed-tools  ## lint, types, unit tests and nearly every notebook with `quick`
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mkoa compile
	$(BIN)/mypy & $(PYTEST) --dist worksteal -m "not full" && wait $$!

test-full: .venv/installed-tools  ## the paper's protocol, Chromium, Dask and fresh installs
	$(BIN)/mkoa compile
	$(PYTEST) --maxprocesses 3 --dist loadgroup -m full

book: .venv/installed-tools  ## the static site and the lessons as a PDF, in build/book
	$(BIN)/mkoa compile
	$(BIN)/python tools/book/build.py build/book

bench: .venv/installed .venv-peers/installed  ## our speed beside the peers'
	$(BIN)/python benchmarks/bench.py .venv-peers/bin/python

refresh: .venv/installed-extras  ## rewrite committed outputs, data/ and figures/; ONLY="01 10" picks
	$(BIN)/python tools/refresh.py $(ONLY)

$(BIN)/python:
	@$(PYTHON) -c 'import sys; sys.version_info >= (3, 11) or sys.exit("mkoa needs Python 3.11 or newer: make PYTHON=python3.12")'
	$(PYTHON) -m venv .venv

.venv/installed: pyproject.toml constraints.txt | $(BIN)/python
	$(PIP) --editable .
	@touch $@

.venv/installed-extras: .venv/installed
	$(PIP) --editable ".[rivals,cases]"
	@touch $@

.venv/installed-tools: pyproject.toml constraints.txt | $(BIN)/python
	$(PIP) --editable ".[rivals,cases,cluster,book,test]"
	@touch .venv/installed .venv/installed-extras $@

# mealpy pins an old NumPy, so the peers live apart.
.venv-peers/installed: benchmarks/peers.txt
	$(PYTHON) -m venv .venv-peers
	.venv-peers/bin/python -m pip install --quiet --requirement benchmarks/peers.txt
	@touch $@
