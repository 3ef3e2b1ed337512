# Needs only Python 3.11+ and make: uv is installed into .tools, and it installs the rest into .venv.
PYTHON ?= python3
BIN := .venv/bin
READY := .venv/.ready
SCRATCH := -x url=sqlite:///.venv/scratch.sqlite

.PHONY: demo test test-slow test-browser test-postgresql bench lint format translations rule-reference screenshots migration scratch

demo: $(READY)
	$(BIN)/hullbook demo $(if $(PORT),--port $(PORT))

test: $(READY)
	$(BIN)/pytest -n auto --maxprocesses 4 --dist worksteal --ignore tests/browser -m "not slow"

# The tests that go over the whole product, such as every link for every role.
test-slow: $(READY)
	$(BIN)/pytest -n auto --maxprocesses 4 --dist worksteal --ignore tests/browser -m slow

# In Chromium: the main tasks of each role, and axe on every page of the demo yard.
test-browser: $(READY)
	$(BIN)/pytest -n auto --maxprocesses 4 --dist worksteal tests/browser

# The storage and use-case tests once more, on a throwaway PostgreSQL cluster. TESTS=tests runs them all.
TESTS ?= tests/faults tests/qms/admin tests/qms/gate tests/qms/ledger tests/qms/storage tests/qms/subjects \
	tests/cli/test_commands.py tests/seeds/test_demo_on_postgresql.py \
	tests/web/test_every_page.py --ignore tests/qms/gate/test_holds_stateful.py
test-postgresql: $(READY)
	HULLBOOK_TEST_ON=postgresql .ci/with-postgresql $(BIN)/pytest -n auto --maxprocesses 4 $(TESTS)

bench: $(READY)
	$(BIN)/python -m tests.benchmarks.speed
	$(BIN)/python -m tests.benchmarks.pack

lint: $(READY) scratch
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy
	$(BIN)/lint-imports
	$(BIN)/alembic $(SCRATCH) check

format: $(READY)
	$(BIN)/ruff check --fix-only --quiet .
	$(BIN)/ruff format --quiet .

translations: $(READY)
	$(BIN)/python -m web.translations

rule-reference: $(READY)
	$(BIN)/python -m tools.rule_reference

screenshots: $(READY)
	$(BIN)/python docs/guides/screenshots.py

# make migration REV=0002 MESSAGE="Add sea trials"
migration: $(READY) scratch
	$(BIN)/alembic $(SCRATCH) revision --autogenerate --rev-id $(REV) -m "$(MESSAGE)"
	$(BIN)/ruff format --quiet migrations

scratch: $(READY)
	rm -f .venv/scratch.sqlite
	$(BIN)/alembic $(SCRATCH) upgrade heads

$(READY): pyproject.toml uv.lock .tools/bin/uv
	.tools/bin/uv sync --frozen --python .tools/bin/python
	$(BIN)/python -m compileall -q cli web seeds migrations qms sampling
	touch $@

.tools/bin/uv:
	$(PYTHON) -m venv .tools
	.tools/bin/python -m pip install --quiet uv
