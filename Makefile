# Each target sets up the virtual environment that it needs. Only Python 3.11+ and make are required,
# and Coq 8.16 for `make coq`.
PYTHON ?= python3
VENV ?= .venv
BIN := $(VENV)/bin
PYTEST := $(BIN)/python -m pytest --numprocesses=auto --maxprocesses=4 --dist=worksteal

.PHONY: demo test test-slow coverage coq lint prove-quick prove-any prove bench gate-power
.SECONDARY:

demo: $(VENV)/has-base
	$(BIN)/exactauction certify examples/ads.csv

test: $(VENV)/has-test
	$(PYTEST) -m "not slow" $(TESTS)

test-slow: $(VENV)/has-test
	$(PYTEST) -m slow $(TESTS)

coverage:
	$(MAKE) test TESTS=--cov

coq: $(VENV)/has-test
	coqc --version
	$(PYTEST) tests/verify/coq/with_coqc

lint: $(VENV)/has-lint
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy --strict
	$(BIN)/lint-imports

prove-quick: $(VENV)/has-base
	$(BIN)/exactauction prove --bidders 2 --items 1
	$(BIN)/exactauction prove --bidders 3 --items 1
	$(BIN)/exactauction prove --bidders 1 --items 2
	$(BIN)/exactauction prove --bidders 2 --items 2
	$(BIN)/exactauction prove --bidders any --items 1

prove-any: $(VENV)/has-base
	$(BIN)/exactauction prove --bidders any --items 1
	$(BIN)/exactauction prove --bidders any --items 2 --resume $(VENV)/any.resume
	rm $(VENV)/any.resume

prove: prove-quick prove-any
	$(BIN)/exactauction prove --bidders 2 --items 2 corollary-8 one-stage-truthful theorem-3
	$(BIN)/exactauction prove --bidders 2 --items 3 --resume $(VENV)/2x3.resume
	rm $(VENV)/2x3.resume

bench: $(VENV)/has-bench
	$(BIN)/python -m benchmarks $(PARTS)

gate-power: $(VENV)/has-bench
	$(BIN)/python -m benchmarks.gate_power
	$(BIN)/python -m benchmarks.engine_mutants

$(BIN)/pip:
	$(PYTHON) -m venv $(VENV)

$(VENV)/has-base: pyproject.toml | $(BIN)/pip
	$(BIN)/pip install --quiet --disable-pip-version-check --editable .
	touch $@

$(VENV)/has-%: pyproject.toml | $(BIN)/pip
	$(BIN)/pip install --quiet --disable-pip-version-check --editable ".[$*]"
	touch $@
