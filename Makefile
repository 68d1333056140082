# Everything that these targets install or write goes under build/, dist/ and target/.

PYTHON ?= python3
OLD_DUCKDBS := 2.0.0 1.5.6 1.4.5

VENV := build/venv
BIN := $(VENV)/$(if $(filter Windows_NT,$(OS)),Scripts,bin)
TOOLS := $(VENV)/installed
TEST_TOOLS := $(VENV)/tests-installed
EXTENSION := build/release/scorecast.duckdb_extension
CLI := $(BIN)/duckdb -unsigned -cmd "LOAD '$(EXTENSION)'"

# The recipes read these from the environment, so that any file name stays text.
DEMO_HUB := build/demo/hub
HUB ?= $(DEMO_HUB)
REPORT ?= build/report.html
export HUB REPORT

.PHONY: release shell demo report wheel repository test lint bench reference coefficients clean

release: $(TOOLS)
	$(BIN)/python packaging/build_extension.py

shell: release
	@$(CLI)

demo: release $(DEMO_HUB)
	@$(CLI) -bail -f sql/examples/leaderboard.sql

report: release $(DEMO_HUB)
	@$(CLI) -bail -f sql/examples/report.sql
	@echo "wrote $$REPORT"

wheel: $(TOOLS)
	$(BIN)/python -m pip wheel --quiet --no-deps --wheel-dir dist .

repository: release
	$(BIN)/python packaging/make_repository.py $(EXTENSION) build/repository $(OLD_DUCKDBS)

# The SQL scripts load the optimised extension. Optimising the test program too would add minutes.
test: release wheel repository $(TEST_TOOLS) $(DEMO_HUB) $(OLD_DUCKDBS:%=build/duckdb-%/installed)
	cargo test --release --locked --config profile.release.package.scorecast.opt-level=0
	$(BIN)/python -m pytest --numprocesses 2

lint: $(TEST_TOOLS)
	cargo fmt --check
	cargo clippy --release --locked --all-targets -- -D warnings
	$(BIN)/ruff check
	$(BIN)/ruff format --check
	$(BIN)/mypy

bench: release $(VENV)/benches-installed
	$(BIN)/python benches/run.py $(EXTENSION) $(ONLY)

reference: release
	$(BIN)/python packaging/write_reference.py $(EXTENSION) docs/reference.md

coefficients: $(TEST_TOOLS)
	$(BIN)/python packaging/fit_coefficients.py src/kernel/special/fitted.rs
	cargo fmt

clean:
	rm -rf build dist target

# What the build of DuckDB's community extensions calls. One file serves every DuckDB version, so there is none to set.
.PHONY: configure configure_ci set_duckdb_version set_duckdb_tag test_release

configure configure_ci: $(TOOLS)

set_duckdb_version set_duckdb_tag:

test_release: demo

$(TOOLS): requirements.txt
	$(PYTHON) -m venv $(VENV)
	$(BIN)/python -m pip install --quiet --requirement $<
	touch $@

$(VENV)/%-installed: %/requirements.txt $(TOOLS)
	$(BIN)/python -m pip install --quiet --requirement $<
	touch $@

build/duckdb-%/installed: | $(TOOLS)
	$(BIN)/python -m pip install --quiet --upgrade --target $(@D) duckdb==$*
	touch $@

$(DEMO_HUB): packaging/make_demo_hub.py | $(TOOLS)
	rm -rf $@
	$(BIN)/python packaging/make_demo_hub.py $@
