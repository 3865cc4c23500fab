PYTHON ?= python3
BIN := .venv/bin
OLDEST := .venv-oldest
ZYX := Rz(alpha)*Ry(beta)*Rx(gamma)

.PHONY: demo test test-slow test-all test-oldest lint bench

demo: .venv/demo
	$(BIN)/symrot show "$(ZYX)"
	$(BIN)/symrot verify "let R = $(ZYX); R^T*R == I; det(R) == 1"
	mkdir -p build
	$(BIN)/symrot derive "$(ZYX)" -o build/zyx.pdf
	$(BIN)/python -c "import symrot; print(symrot.lambdify('alpha beta gamma', '$(ZYX)')(0.1, 0.2, 0.3))"

test: .venv/test
	$(BIN)/pytest -n auto -m "not slow"

test-slow: .venv/test
	$(BIN)/pytest -n auto -m slow

test-all: .venv/test
	$(BIN)/pytest -n auto

test-oldest: $(OLDEST)/test
	$(OLDEST)/bin/pytest -n auto

lint: .venv/dev
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy

bench: .venv/bench
	$(BIN)/python tests/benchmarks/run.py $(ONLY)

$(BIN)/python:
	$(PYTHON) -m venv .venv

.venv/demo: pyproject.toml | $(BIN)/python
	$(BIN)/python -m pip install --quiet --editable .
	touch $@

.venv/%: pyproject.toml | $(BIN)/python
	$(BIN)/python -m pip install --quiet --editable ".[$*]"
	touch $@

$(OLDEST)/test: pyproject.toml .ci/oldest.py
	$(PYTHON) -m venv --clear $(OLDEST)
	$(OLDEST)/bin/python .ci/oldest.py > $(OLDEST)/constraints.txt
	$(OLDEST)/bin/python -m pip install --quiet --constraint $(OLDEST)/constraints.txt --editable ".[test]"
	touch $@
