PYTHON ?= python3
BIN := .venv/bin
PIP := $(BIN)/python -m pip
UV := uv==0.13.15
# uv takes a third of pip's time, but does not read pip's settings. So pip installs if it has an index of its own.
install = { ! $(PIP) config list | grep -e '\.index-url' -e '\.no-index' >/dev/null \
	&& { test -x $(BIN)/uv || $(PIP) install --quiet $(UV); } \
	&& $(BIN)/uv pip install --quiet --no-deps --compile-bytecode --python $(BIN)/python $(1); } \
	|| { echo "Installing with pip in place of uv"; $(PIP) install --quiet --no-deps $(1); }

.PHONY: run test test-cluster lint bench docs lock

# make run SOURCES=raw_data needs no download; ARGS goes to Snakemake.
run: .venv/run.installed
	@$(BIN)/tieline run $(if $(SOURCES),--config 'sources=[$(SOURCES)]') $(ARGS)

test: lint
	$(BIN)/pytest -n 2 --dist loadfile --no-loadscope-reorder $(ARGS)

# Needs root on Debian or Ubuntu. It starts a one-node Slurm on loopback, and removes it again.
test-cluster: .venv/test.installed
	$(BIN)/python -m tests.cluster

lint: .venv/test.installed
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy
	$(BIN)/snakefmt --check Snakefile workflow/rules
	$(BIN)/snakemake --lint

# make bench ONLY=flash runs one file of tests/benchmarks.
bench: .venv/bench.installed
	$(BIN)/python -m tests.benchmarks $(ONLY)

# The config's keys and the tables' columns in docs/, from the code.
docs: .venv/run.installed
	$(BIN)/python -m tests.reference

# Each lock file is constrained by the one before it, so all three install together.
COMPILE := $(BIN)/uv pip compile --quiet --universal --python-version 3.11 --no-header --no-annotate pyproject.toml
lock:
	test -x $(BIN)/python || $(PYTHON) -m venv .venv
	$(PIP) install --quiet $(UV)
	$(COMPILE) -o requirements/run.lock
	$(COMPILE) --extra test -c requirements/run.lock -o requirements/test.lock
	$(COMPILE) --extra test --extra bench -c requirements/test.lock -o requirements/bench.lock

.venv/run.installed: requirements/run.lock pyproject.toml
	@echo "Installing tieline into .venv (once, a minute or two)"
	test -x $(BIN)/python || $(PYTHON) -m venv .venv
	@$(call install,-r $< -e .)
	$(BIN)/python -m compileall -q workflow/tieline
	$(BIN)/python -m tieline.pipeline.kernels
	touch $@

.venv/%.installed: requirements/%.lock .venv/run.installed
	@$(call install,-r $<)
	touch $@
