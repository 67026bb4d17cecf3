# Every network, from DATA into WORK, as docs/models.md says. Run it from the project's folder:
#     make -f fitting/Makefile -j2 DATA=DIR WORK=WORK
# Each step takes about one core, and carries on from WORK if it is interrupted.
PYTHON ?= .venv-fit/bin/python
UV ?= .venv-fit/bin/uv
OPTIONS = --data $(DATA) --work $(WORK) $(if $(TRIAL),--trial)
# glibc would give each step's tensors back to the system, which costs a sixth of the time.
RUN = OMP_NUM_THREADS=1 OPENBLAS_NUM_THREADS=1 MALLOC_MMAP_THRESHOLD_=4000000000 \
	MALLOC_TRIM_THRESHOLD_=4000000000 $(PYTHON) -m

ifeq ($(and $(DATA),$(WORK)),)
$(error set DATA and WORK to folders)
endif

NETWORKS = scene rendered relight raw tone faces
.PHONY: all folds $(NETWORKS)
all: $(NETWORKS)
$(NETWORKS): %: $(WORK)/%.onnx
folds: $(foreach fold,0 1 2,$(WORK)/folds/$(fold)/raw.onnx)

.venv-fit/bin/python:
	python3 -m venv .venv-fit
	.venv-fit/bin/pip install --quiet --editable . uv pytest --requirement fitting/requirements.txt

# MediaPipe needs NumPy 1, so it runs apart.
$(WORK)/taught.done: | $(PYTHON)
	$(RUN) fitting.manifest $(DATA) || echo "the networks will differ from those shipped"
	$(UV) run --no-project --python 3.11 --with mediapipe==0.10.21 fitting/scene/teacher.py $(OPTIONS)
	touch $@

$(WORK)/opinions.done: $(WORK)/taught.done
	$(RUN) fitting.scene.large_teacher $(OPTIONS)
	touch $@

RENDERS = $(WORK)/renders-1.done $(WORK)/renders-2.done
$(RENDERS): $(WORK)/renders-%.done: $(WORK)/taught.done
	$(RUN) fitting.rendering.render $(OPTIONS) --share $*/2
	touch $@

$(WORK)/raw.onnx $(WORK)/rendered.onnx: $(WORK)/%.onnx: $(RENDERS)
	$(RUN) fitting.light.fit $* $(OPTIONS)

$(WORK)/folds/%/raw.onnx: $(WORK)/raw.onnx
	$(RUN) fitting.light.fit raw $(OPTIONS) --hold-out $*

$(WORK)/scene.onnx: $(WORK)/opinions.done
$(WORK)/scene.onnx $(WORK)/relight.onnx $(WORK)/tone.onnx: $(WORK)/%.onnx: $(RENDERS)
	$(RUN) fitting.$*.fit $(OPTIONS)

$(WORK)/faces.onnx: $(WORK)/scene.onnx
	$(RUN) fitting.faces.fit $(OPTIONS)
