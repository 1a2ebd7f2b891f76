PYTHON ?= python3
BIN := .venv/bin

.PHONY: demo test lint clean

demo: .venv/has-product
	$(BIN)/mmalb solve examples/bike.csv --seed 1 --out demo

# Both kinds of line are solved first, so that the tests do not each compile the same kernels.
test: .venv/has-test
	$(BIN)/mmalb solve examples/paper.csv --seed 1 --generations 1 >/dev/null & \
	$(BIN)/mmalb solve examples/bike-today.csv --seed 1 --generations 1 >/dev/null && wait $$!
	$(BIN)/pytest -q -n auto --maxprocesses 4 --dist worksteal

lint: .venv/has-lint .venv/has-test
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy

clean:
	rm -rf .venv build dist demo *.egg-info

$(BIN)/python:
	$(PYTHON) -c 'import sys; sys.exit(sys.version_info < (3, 11) and "Python 3.11 or newer is needed: make PYTHON=python3.11")'
	$(PYTHON) -m venv .venv

.venv/has-product: setup.cfg | $(BIN)/python
	$(BIN)/pip install --quiet --disable-pip-version-check --editable .
	touch $@

.venv/has-%: setup.cfg | $(BIN)/python
	$(BIN)/pip install --quiet --disable-pip-version-check --editable '.[$*]'
	touch $@
