# Every target sets up .venv first if it has to. All that is needed is Python 3.11 or later,
# and a C compiler for speed.
PYTHON ?= python3
BIN := .venv/bin
# Installing compiles the solver. The mark bears a digest of its source, so any change to that installs again.
INSTALLED := .venv/.installed-$(shell $(PYTHON) service/freshlot/compilation.py)
# Each process takes a run of neighbouring tests, which share their servers, and an idle one takes over half of
# what another has left. Each also starts a service of its own, so more than four would only use up memory.
IN_PARALLEL := --numprocesses=logical --maxprocesses=4 --dist=worksteal

.PHONY: run install reinstall extras test lint format openapi pins bench soak
.PHONY: test-browser test-clients test-cluster test-faults test-fuzz test-packaging test-properties
.PHONY: test-plans test-proxy test-uncompiled

run: $(INSTALLED)
	$(BIN)/freshlot serve

install: $(INSTALLED)

# For when a C compiler has been installed since.
reinstall:
	rm -f $(INSTALLED)
	$(MAKE) install

$(INSTALLED): pyproject.toml setup.py constraints.txt
	@$(PYTHON) -c 'import sys; sys.exit(sys.version_info < (3, 11) and "Freshlot needs Python 3.11 or later. Try: make PYTHON=python3.12")'
	@echo 'Installing Freshlot and compiling its solver. This takes a few minutes, and prints little.'
	test -x $(BIN)/pip || $(PYTHON) -m venv .venv
	rm -f .venv/.installed*
	$(BIN)/pip install --quiet --constraint constraints.txt --editable '.[cluster,test,lint]'
	touch $@

test: $(INSTALLED)
	$(BIN)/pytest $(IN_PARALLEL)

test-plans test-properties: test-%: $(INSTALLED)
	$(BIN)/pytest $(IN_PARALLEL) tests/slow/$*

# The reference figures from the source, and then the source's answers against the compiled ones.
test-uncompiled: $(INSTALLED)
	FRESHLOT_COMPILED=0 $(BIN)/pytest $(IN_PARALLEL) tests/literature
	$(BIN)/pytest $(IN_PARALLEL) tests/slow/uncompiled

test-cluster: $(INSTALLED)
	$(BIN)/pytest tests/slow/cluster

# The faults need the sqlite3 shell. The proxy needs nginx, as do the browser and the soak.
test-faults test-proxy: test-%: $(INSTALLED)
	$(BIN)/pytest $(IN_PARALLEL) tests/slow/$*

# Each installs the extra of its name. .ci/run shows what else they need: Chromium for the browser;
# Node.js and a JDK for the clients; git and Compose, but no Docker engine, for packaging.
test-browser test-clients: test-%: .venv/.extra-%
	$(BIN)/pytest tests/slow/$*

test-fuzz test-packaging: test-%: .venv/.extra-%
	$(BIN)/pytest $(IN_PARALLEL) tests/slow/$*

# setup.py keeps the compiled solver that is there.
.venv/.extra-%: pyproject.toml constraints.txt | $(INSTALLED)
	$(BIN)/pip install --quiet --constraint constraints.txt --editable '.[$*]'
	touch $@

# One install for .ci/run, in place of four.
extras: $(INSTALLED)
	$(BIN)/pip install --quiet --constraint constraints.txt --editable '.[browser,clients,fuzz,packaging]'
	touch $(addprefix .venv/.extra-,browser clients fuzz packaging)

# Prints its figures. SOAK_SECONDS changes its length from 120.
soak: $(INSTALLED)
	$(BIN)/pytest --quiet --capture=no -o faulthandler_timeout=$$(( $${SOAK_SECONDS:-120} + 900 )) tests/slow/soak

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

bench: .venv/.extra-bench
	$(BIN)/python -m benchmarks
