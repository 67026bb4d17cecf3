# Each target makes its own environment in .venv on first use.
PYTHON ?= python3
VENV ?= .venv
BIN := $(VENV)/bin

.PHONY: demo test lint reference networks test-fits clean

demo: $(VENV)/.installed
	$(BIN)/evenlight demo

test: $(VENV)/.installed-dev
	$(BIN)/pytest -n auto --maxprocesses 4 --dist loadfile

lint: $(VENV)/.installed-dev
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy
	$(BIN)/lint-imports

reference: $(VENV)/.installed-dev
	$(BIN)/python -m docs.make_reference
	$(BIN)/python -m docs.make_commands
	$(BIN)/python -m tests.released.surface

networks:
	$(MAKE) -f fitting/Makefile

# It needs PyTorch and the data, so it is no part of `test`.
test-fits:
	$(MAKE) -f fitting/Makefile .venv-fit/bin/python WORK=none
	EVENLIGHT_DATA=$(DATA) .venv-fit/bin/pytest fitting/tests

clean:
	find realtime -name '*.nbc' -delete
	rm -rf $(VENV) .mypy_cache .pytest_cache .ruff_cache

$(BIN)/pip:
	$(PYTHON) -m venv $(VENV)

$(VENV)/.installed: pyproject.toml | $(BIN)/pip
	$(BIN)/pip install --quiet --editable .
	touch $@

$(VENV)/.installed-dev: pyproject.toml | $(BIN)/pip
	$(BIN)/pip install --quiet --editable ".[dev]"
	touch $@ $(VENV)/.installed
