PYTHON ?= python3
BIN := $(CURDIR)/.venv/bin
export PATH := $(BIN):$(PATH)
JOBS ?= $(shell getconf _NPROCESSORS_ONLN)

CORE := $(shell find cpp cmake -type f) CMakeLists.txt
CPP := $(shell find cpp tests examples benchmarks -name '*.cpp' -o -name '*.hpp')
INSTALL := $(BIN)/pip install --quiet --no-build-isolation -Cbuild-dir=build/python

.PHONY: demo test test-python test-core lint format bench clean

demo: .venv/demo.installed
	$(BIN)/python examples/demo.py demo-output

test: test-python test-core

test-python: .venv/dev.installed
	$(BIN)/pytest

test-core: .venv/tools.installed
	$(BIN)/cmake -S . -B build/core -G Ninja -DCMAKE_BUILD_TYPE=None -DCMAKE_CXX_FLAGS='-O1 -g1' \
		-DFEATINP_TESTS=ON -DFEATINP_SANITIZE=ON -DFEATINP_WERROR=ON
	$(BIN)/cmake --build build/core --parallel $(JOBS)
	$(BIN)/ctest --test-dir build/core --output-on-failure --no-tests=error

lint: .venv/dev.installed
	$(BIN)/ruff check
	$(BIN)/ruff format --check
	$(BIN)/mypy
	$(BIN)/clang-format --dry-run --Werror $(CPP)
	.ci/clang-tidy $(JOBS) $(filter %.cpp,$(CPP))

format: .venv/dev.installed
	$(BIN)/ruff check --fix-only
	$(BIN)/ruff format
	$(BIN)/clang-format -i $(CPP)

bench: .venv/bench.installed
	$(BIN)/python benchmarks/speed.py $(IMAGES)

clean:
	rm -rf .venv build dist wheelhouse demo-output

.venv/tools.installed:
	$(PYTHON) -m venv .venv
	$(BIN)/pip install --quiet --upgrade pip scikit-build-core pybind11 cmake ninja
	touch $@

.venv/demo.installed .venv/bench.installed: .venv/%.installed: .venv/tools.installed pyproject.toml $(CORE)
	$(INSTALL) --editable '.[$*]'
	touch $@

.venv/dev.installed: .venv/tools.installed pyproject.toml $(CORE)
	$(INSTALL) -Ccmake.define.FEATINP_WERROR=ON --editable '.[dev]'
	touch $@
