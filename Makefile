PYTHON ?= python3
BIN := .venv/bin

# The tests start hundreds of processes, and each would compile the package anew.
unexport PYTHONDONTWRITEBYTECODE

.PHONY: demo app test test-lowest lint clean

demo: .venv/has-product
	$(BIN)/mmalb solve examples/bike.csv --seed 1 --out demo

app: .venv/has-app
	$(BIN)/mmalb app $(ARGS)

test: .venv/has-test
	$(call run-tests,$(BIN))

test-lowest: .venv-lowest/has-test
	$(call run-tests,.venv-lowest/bin)

# Each kind of line is solved first, so that the tests do not each compile the same kernels.
define run-tests
$(1)/mmalb solve examples/paper.csv --seed 1 --generations 1 >/dev/null & \
$(1)/mmalb solve examples/bike-today.csv --seed 1 --generations 1 >/dev/null && wait $$!
$(1)/mmalb solve examples/bike.csv --window 120% --seed 1 --generations 1 >/dev/null & \
$(1)/mmalb solve examples/bike-today.csv --window 120% --seed 1 --generations 1 >/dev/null && wait $$!
$(1)/pytest -q -n auto --maxprocesses 4 --dist worksteal $(ARGS)
endef

lint: .venv/has-lint .venv/has-test
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy

clean:
	rm -rf .venv .venv-lowest build dist demo *.egg-info

$(BIN)/python:
	$(PYTHON) -c 'import sys; sys.exit(sys.version_info < (3, 11) and "Python 3.11 or newer is needed: make PYTHON=python3.11")'
	$(PYTHON) -m venv .venv

.venv/has-product: setup.cfg | $(BIN)/python
	$(BIN)/pip install --quiet --disable-pip-version-check --editable .
	touch $@

.venv/has-%: setup.cfg | $(BIN)/python
	$(BIN)/pip install --quiet --disable-pip-version-check --editable '.[$*]'
	touch $@

# Every NAME>=VERSION of setup.cfg is held to that very version.
.venv-lowest/has-test: setup.cfg | .venv/has-uv
	$(BIN)/uv venv --quiet --clear --python $(BIN)/python .venv-lowest
	sed -nE 's/^ +([A-Za-z0-9._-]+)>=([0-9.]+).*/\1==\2/p' setup.cfg >.venv-lowest/versions.txt
	$(BIN)/uv pip install --quiet --python .venv-lowest --constraint .venv-lowest/versions.txt --editable '.[test]'
	touch $@

.venv/has-uv: | $(BIN)/python
	$(BIN)/pip install --quiet --disable-pip-version-check uv
	touch $@
