# Needs only make and Python 3.10 or later. Everything else is installed into $(VENV).
PYTHON ?= python3
VENV ?= .venv
BIN := $(VENV)/bin
INSTALL := pip install --disable-pip-version-check $(PIP_FLAGS)

LOWEST := .venv-lowest
LOWEST_PYTHON ?= $(shell for python in python3.10 $${PYENV_ROOT:-$$HOME/.pyenv}/versions/3.10*/bin/python; \
	do $$python -c 'import ensurepip' 2>/dev/null && echo $$python && exit; done; echo $(PYTHON))
# For each library, the tests that lean on it most.
LOWEST_TESTS := $(addprefix tests/,formats cli/test_commands.py \
	$(addprefix bags/test_,containers.py definitions.py channels.py camera.py) \
	$(addprefix readers/test_,csv_dialects.py memory.py parquet.py ulog.py) \
	methods/taught/test_trees.py reporting/test_timeline.py)
PYTEST := $(BIN)/pytest --numprocesses auto --maxprocesses 4 --dist loadfile --durations 10

.PHONY: demo dev test test-all lint lowest clean

demo: $(VENV)/installed
	$(BIN)/episodes segment sample_logs --labels behaviour -o out

dev: $(VENV)/installed-dev

test: dev
	$(PYTEST) -m "not slow"

test-all: dev
	$(PYTEST)

lint: dev
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy

# The command and the tests run on the wheel, so a file that the wheel lacks shows here.
lowest: $(LOWEST)/bin/pip
	$(LOWEST)/bin/python .ci/lowest.py > $(LOWEST)/pins.txt
	HATCH_BUILD_NO_HOOKS=1 $(LOWEST)/bin/$(INSTALL) --constraint $(LOWEST)/pins.txt '.[all,test]'
	$(LOWEST)/bin/python --version
	$(LOWEST)/bin/episodes segment sample_logs --no-cache -o $(LOWEST)/out > /dev/null
	EPISODES_DATA=none $(LOWEST)/bin/pytest -q -p no:cacheprovider --disable-warnings \
		--import-mode append $(LOWEST_TESTS)

clean:
	rm -rf .venv* out episodes/_kernels/machine_code .mypy_cache .pytest_cache .ruff_cache

$(BIN)/pip:
	@$(PYTHON) -c 'import sys; sys.exit(sys.version_info < (3, 10) and "Python 3.10 or later is needed: make PYTHON=python3.10")'
	$(PYTHON) -m venv $(VENV)

$(LOWEST)/bin/pip:
	$(LOWEST_PYTHON) -m venv $(LOWEST)

$(VENV)/installed: pyproject.toml | $(BIN)/pip
	$(BIN)/$(INSTALL) --editable .
	touch $@

$(VENV)/installed-dev: pyproject.toml | $(BIN)/pip
	$(BIN)/$(INSTALL) --editable '.[dev]'
	touch $@ $(VENV)/installed
