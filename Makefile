# Each target makes its own environment in .venv on first use.
PYTHON ?= python3
VENV ?= .venv
BIN := $(VENV)/bin

.PHONY: demo test lint reference scene-networks exposure-networks clean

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
	$(BIN)/python -m tests.released.surface

# The teacher needs NumPy 1, so it runs apart. Each fit carries on from WORK if it is interrupted.
scene-networks: $(VENV)/.installed-dev
	$(BIN)/uv run --no-project --python 3.11 --with mediapipe==0.10.21 \
		fitting/scene/teacher.py --data $(DATA) --work $(WORK)
	$(BIN)/pip install --quiet --editable ".[fit]"
	for network in scene relight; do \
		$(BIN)/python -m fitting.$$network.fit --data $(DATA) --work $(WORK) || exit; done

exposure-networks: $(VENV)/.installed-dev
	$(BIN)/pip install --quiet --editable ".[fit]"
	for network in tone faces; do $(BIN)/python -m fitting.$$network.fit --data $(DATA) --work $(WORK) || exit; done
	cp $(WORK)/tone.onnx realtime/methods/exposure/weights/
	cp $(WORK)/faces.onnx realtime/methods/people/weights/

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
