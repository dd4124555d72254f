PYTHON ?= python3
VENV ?= .venv
CLANG ?= clang++-14
DEBIAN_PYTHON ?= /usr/bin/python3.11
ROUTES ?= wheel sdist git no-compiler failing-compiler
BIN := $(VENV)/bin
CORES := $(shell getconf _NPROCESSORS_ONLN)
CORE := $(shell find ffddb/cpp -type f)
WARNINGS := $(shell grep -o -e ' -W[a-z]*' ffddb/cpp/core.cmake)
CXX_FILES := $(filter %pp,$(CORE)) $(wildcard tests/core/*pp)
NANOBIND = $(shell $(BIN)/python -m nanobind --include_dir)
PYTHON_HEADERS = $(shell $(BIN)/python -c 'import sysconfig; print(sysconfig.get_path("include"))')

.PHONY: demo install test test-slow test-debian-python test-install lint format check-clang sanitize sanitize-threads bench bytecode clean

demo: install  ## Install into .venv and run the demo.
	$(BIN)/ffddb demo

install: $(VENV)/.installed

test: $(VENV)/.with-test bytecode  ## Run the tests. Those on public graphs need FFDDB_DATA.
	$(BIN)/pytest -n auto --dist worksteal -m "not slow"

test-slow: $(VENV)/.with-test  ## Run the tests that take long.
	$(BIN)/pytest -n auto -m slow

# Both interpreters must be Python 3.11, because the second one uses the packages of the first.
test-debian-python: $(VENV)/.with-test  ## Run the readers' tests on Debian 12's Python 3.11.2.
	$(DEBIAN_PYTHON) -m venv --clear --without-pip build/debian-python
	$(BIN)/python -c 'import site; print(f"import site; site.addsitedir({site.getsitepackages()[0]!r})")' \
	  > build/debian-python/lib/python3.11/site-packages/shared.pth
	build/debian-python/bin/python -m pytest -n auto tests/formats

test-install:  ## Install by each route into a clean environment, and run there.
	for route in $(ROUTES); do PYTHON=$(PYTHON) tests/install/check.sh $$route || exit; done

lint: $(VENV)/.with-test
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy
	$(BIN)/clang-format --dry-run --Werror $(CXX_FILES)

format: $(VENV)/.with-test
	$(BIN)/ruff format .
	$(BIN)/clang-format -i $(CXX_FILES)

check-clang: $(VENV)/.with-test  ## Check that clang accepts the core and its tests with no warning.
	printf '#include "%s"\n' $(filter %.cpp,$(CXX_FILES)) | $(CLANG) -x c++ - -std=c++20 -fsyntax-only \
	  -I ffddb/cpp -isystem $(NANOBIND) -isystem $(PYTHON_HEADERS) -Werror $(WARNINGS)

sanitize:  ## Random tests and checkpoint fuzzing of the core, under AddressSanitizer and UBSan.
sanitize-threads:  ## The same under ThreadSanitizer.
sanitize-threads: CMAKE_OPTIONS = -DSANITIZERS=thread
sanitize sanitize-threads:
	cmake -S tests/core -B build/$@ $(CMAKE_OPTIONS)
	cmake --build build/$@ --parallel $(CORES)
	build/$@/core_tests $(ROUNDS)

bench: $(VENV)/.with-bench bytecode  ## Measure ffddb beside its peers. Public graphs need FFDDB_DATA.
	$(BIN)/python benchmarks/run.py $(ONLY)

# An ordinary install is compiled to bytecode. An editable one may not be, which slows each command.
bytecode: | $(BIN)/python
	$(BIN)/python -m compileall -q ffddb cli migrations

clean:
	rm -rf $(VENV) build dist

$(BIN)/python:
	$(PYTHON) -m venv $(VENV)

# The install is editable, so only a change to the core or the project file calls for another.
$(VENV)/.installed: pyproject.toml $(CORE) | $(BIN)/python
	$(BIN)/python -m pip install --quiet --disable-pip-version-check --editable .
	touch $@

$(VENV)/.with-%: pyproject.toml $(CORE) | $(BIN)/python
	$(BIN)/python -m pip install --quiet --disable-pip-version-check --editable ".[$*]"
	touch $@ $(VENV)/.installed
