# Each target sets up what it needs, in .venv or a folder beside it.
PYTHON ?= python3
OLDEST_PYTHON ?= python3.11
NEWEST_PYTHON ?= python3.13
BIN := .venv/bin
READY := .venv/ready
PYTEST_FLAGS := --numprocesses auto --dist loadfile
PINS := list --format freeze --exclude ventledger --exclude pip --exclude setuptools

# Sets up the target's folder, with the Python $(1) and the constraints $(2).
# It compiles as pip does for a wheel, since not every environment lets Python cache bytecode.
define set-up
$(1) -m venv $(@D)
$(@D)/bin/pip install --quiet --disable-pip-version-check --constraint $(2) --editable '.[dev]'
$(@D)/bin/python -m compileall -q contracts libs services
@touch $@
endef

.PHONY: install demo console up down test test-stack test-lowest test-newest-python fuzz
.PHONY: bench lint contracts constraints clean

install: $(READY)

$(READY): pyproject.toml constraints.txt
	@$(PYTHON) -c 'import sys; sys.exit(sys.version_info < (3, 11) and "Ventledger needs Python 3.11 or later; try: make PYTHON=python3.11")'
	$(call set-up,$(PYTHON),constraints.txt)

.venv-lowest/ready: pyproject.toml constraints-lowest.txt
	$(call set-up,$(OLDEST_PYTHON),constraints-lowest.txt)

.venv-newest/ready: pyproject.toml constraints.txt
	$(call set-up,$(NEWEST_PYTHON),constraints.txt)

demo: $(READY)
	$(BIN)/ventledger demo --out out --data out/data

console: $(READY)
	$(BIN)/ventledger demo --out out --data out/data --serve

# Kafka, PostgreSQL and the five services, without Docker. `make up REPLICAS=2` doubles the services.
up: $(READY)
	$(BIN)/python -m infra.stack up --replicas $(or $(REPLICAS),1)

down: $(READY)
	$(BIN)/python -m infra.stack down

test: $(READY)
	$(BIN)/pytest $(PYTEST_FLAGS) -m 'not stack'
	$(BIN)/pytest -m stack --ignore tests/stack

test-stack: $(READY)
	$(BIN)/pytest -m stack tests/stack

test-lowest: .venv-lowest/ready
	$(<D)/bin/pytest $(PYTEST_FLAGS) -m 'not stack and not pinned_only'

test-newest-python: .venv-newest/ready
	$(<D)/bin/pytest $(PYTEST_FLAGS) -m 'not stack and not pinned_only'

fuzz: $(READY)
	FUZZ_PHASES=coverage,fuzzing $(BIN)/pytest tests/gateway/test_fuzzing.py -m 'not stack'

# `make bench ONLY="late posts"` runs some; ARGS="--days 14 --runs 1" makes them small.
bench: $(READY)
	$(BIN)/python -m infra.bench $(ONLY) $(ARGS)

lint: $(READY)
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy
	$(BIN)/lint-imports --no-logo

contracts: $(READY)
	$(BIN)/python infra/generate_contracts.py contracts
	$(BIN)/python infra/generate_new_databases.py services

# Pins the newest versions that pyproject.toml allows, and then the lowest.
constraints:
	$(PYTHON) -m venv --clear .venv
	$(BIN)/pip install --quiet --editable '.[dev]'
	$(BIN)/pip $(PINS) > constraints.txt
	$(OLDEST_PYTHON) -m venv --clear .venv-lowest
	$(BIN)/python infra/lowest_versions.py > .venv-lowest/floors.txt
	.venv-lowest/bin/pip install --quiet --constraint .venv-lowest/floors.txt --editable '.[dev]'
	.venv-lowest/bin/pip $(PINS) > constraints-lowest.txt

clean:
	rm -rf .venv .venv-* out dist .mypy_cache .ruff_cache .pytest_cache .import_linter_cache
