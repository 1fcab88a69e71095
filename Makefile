# Every target sets up .venv first if it has to. All that is needed is Python 3.11 or later.
PYTHON ?= python3
BIN := .venv/bin
INSTALLED := .venv/.installed

.PHONY: run install test test-faults test-cluster test-packaging lint format openapi pins bench

run: $(INSTALLED)
	$(BIN)/freshlot serve

install: $(INSTALLED)

$(INSTALLED): pyproject.toml constraints.txt
	@$(PYTHON) -c 'import sys; sys.exit(sys.version_info < (3, 11) and "Freshlot needs Python 3.11 or later. Try: make PYTHON=python3.12")'
	test -x $(BIN)/pip || $(PYTHON) -m venv .venv
	$(BIN)/pip install --quiet --constraint constraints.txt --editable '.[cluster,test,lint]'
	touch $@

test: $(INSTALLED)
	$(BIN)/pytest

test-faults test-cluster: test-%: $(INSTALLED)
	$(BIN)/pytest tests/slow/$*

# Also needs git, and docker-compose or Docker's compose plugin. It needs no Docker engine.
test-packaging: $(INSTALLED)
	$(BIN)/pip install --quiet --constraint constraints.txt --editable '.[packaging]'
	$(BIN)/pytest tests/slow/packaging

lint: $(INSTALLED)
	$(BIN)/ruff check
	$(BIN)/ruff format --check
	$(BIN)/mypy
	$(BIN)/lint-imports
	@$(BIN)/freshlot openapi | cmp -s - openapi.json || { echo 'openapi.json is stale. Run: make openapi'; exit 1; }

format: $(INSTALLED)
	$(BIN)/ruff check --fix
	$(BIN)/ruff format

openapi: $(INSTALLED)
	$(BIN)/freshlot openapi openapi.json

# Pins what pyproject.toml has gained. `make pins UPGRADE=--upgrade` moves the others on too.
pins:
	test -x $(BIN)/uv || $(BIN)/pip install --quiet uv
	$(BIN)/uv pip compile --quiet --universal --python-version 3.11 --all-extras --no-annotate \
		--custom-compile-command 'make pins' $(UPGRADE) --output-file constraints.txt pyproject.toml

bench: $(INSTALLED)
	$(BIN)/python -m benchmarks
