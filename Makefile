PYTHON ?= python3
VENV ?= .venv
BIN = $(VENV)/bin
KERNELS = $(shell find stablegof -name "*.pyx" -o -name "*.pxd" -o -name "*.h")

.PHONY: example test backends lint docs paper studies sweeps bench table fuzz wheel sanitize portable clean

example: $(VENV)/built
	$(BIN)/stablegof test --example

test: $(VENV)/built $(VENV)/with-test
	$(BIN)/python -m pytest -q
	STABLEGOF_SIMD=baseline $(BIN)/python -m pytest -q tests/kernels validation/test_density.py
	STABLEGOF_SIMD=avx2 $(BIN)/python -m pytest -q tests/kernels validation/test_density.py

backends: $(VENV)/built $(VENV)/with-test $(VENV)/with-backends
	$(BIN)/python -m pytest -q tests/backends

lint: $(VENV)/built $(VENV)/with-test $(VENV)/with-lint
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	PATH="$(abspath $(BIN)):$$PATH" cython-lint $(filter-out %.h,$(KERNELS))
	$(BIN)/mypy
	$(BIN)/lint-imports

docs: $(VENV)/built $(VENV)/with-docs
	$(BIN)/sphinx-build -W --keep-going -q -b html docs build/docs

paper: $(VENV)/built $(VENV)/with-test
	$(BIN)/python -m validation.paper --workers -1

studies: $(VENV)/built $(VENV)/with-test
	$(BIN)/python -m validation.studies --workers -1

sweeps: $(VENV)/built $(VENV)/with-test
	$(BIN)/python -m validation.sweeps.accuracy
	$(BIN)/python -m validation.sweeps.fits

bench: $(VENV)/built $(VENV)/with-bench
	$(BIN)/python -m benchmarks.peers
	$(BIN)/python -m benchmarks.kernels
	$(BIN)/python -m benchmarks.compare
	$(BIN)/python -m benchmarks.reading

table: $(VENV)/built
	$(BIN)/python tools/symmetric_table.py
	$(BIN)/python tools/quantile_measures.py
	$(BIN)/python tools/symmetric_information.py
	$(BIN)/python tools/five_percent_points.py

fuzz: $(VENV)/built $(VENV)/with-fuzz
	$(BIN)/python validation/fuzz_reader.py -max_total_time=600

wheel: $(VENV)/with-wheel
	tools/wheel.sh $(abspath $(BIN))

sanitize:
	tools/sanitize.sh $(PYTHON)

portable:
	tools/portable.sh $(PYTHON)

clean:
	rm -rf $(VENV) build dist wheelhouse *.egg-info
	find stablegof \( -name "*.c" -o -name "*.so" -o -name baseline -o -name "avx*" \) -prune -exec rm -rf {} +

$(BIN)/python:
	$(PYTHON) -m venv $(VENV)

$(VENV)/built: pyproject.toml setup.py $(KERNELS) | $(BIN)/python
	$(BIN)/python -m pip install -q -e .
	touch $@

# An extra's packages alone: naming the extra itself would compile the kernels again.
$(VENV)/with-%: pyproject.toml | $(BIN)/python
	$(BIN)/python -c "import tomllib; \
	    print(*tomllib.load(open('$<', 'rb'))['project']['optional-dependencies']['$*'], sep='\n')" > $@.txt
	$(BIN)/python -m pip install -q -r $@.txt
	touch $@
