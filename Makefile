# Every target does its own set-up in .venv, from Python 3.11 or later.
PYTHON ?= python3
BIN := .venv/bin
PIP := $(BIN)/python -m pip --disable-pip-version-check --quiet
EDITABLE := --config-settings editable_mode=strict -e
SOURCE := app control planner ranges measurements core

.PHONY: demo test lint check dev links clean

demo: links
	$(BIN)/boresight demo

test: .venv/.test links
	$(BIN)/python -m pytest -n auto

lint: .venv/.lint links
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy
	$(BIN)/lint-imports

check: lint test

dev: .venv/.test .venv/.lint links

.venv/.base: pyproject.toml constraints.txt
	@$(PYTHON) -c "import sys; sys.exit(sys.version_info < (3, 11) and 'Boresight needs Python 3.11 or later. Name one: make PYTHON=python3.12')"
	test -x $(BIN)/python || $(PYTHON) -m venv .venv
	$(PIP) install --upgrade "pip>=23.1" "setuptools>=77"
	$(PIP) install -c constraints.txt $(EDITABLE) .
	@touch $@

.venv/.test: .venv/.base
	$(PIP) install -c constraints.txt $(EDITABLE) ".[test]"
	$(PIP) install -c constraints.txt --prefer-binary $(EDITABLE) ".[peers]" \
		|| echo "The reference programs did not install here; tests that need them will skip."
	@touch $@

.venv/.lint: .venv/.base
	$(PIP) install -c constraints.txt $(EDITABLE) ".[lint]"
	@touch $@

# The install is a tree of links, one a file, so it is renewed when a file comes or goes.
links: .venv/.base
	@find $(SOURCE) -type f ! -name '*.pyc' | sort > .venv/.files.new
	@{ test -d build && cmp -s .venv/.files.new .venv/.files; } \
		|| { $(PIP) install --no-deps --no-build-isolation $(EDITABLE) . && mv .venv/.files.new .venv/.files; }

clean:
	rm -rf .venv build *.egg-info boresight-demo
