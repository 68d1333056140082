# Everything that these targets install or write goes under build/ and target/.

PYTHON ?= python3
OLD_DUCKDBS := 1.5.6 1.4.5

VENV := build/venv
TOOLS := $(VENV)/installed
PEERS := $(VENV)/peers-installed
EXTENSION := build/release/scorecast.duckdb_extension
CLI := $(VENV)/bin/duckdb -unsigned -cmd "LOAD '$(EXTENSION)'"

# The recipes read HUB from the environment, so that any folder name stays text.
DEMO_HUB := build/demo/hub
HUB ?= $(DEMO_HUB)
REPORT ?= build/report.html
export HUB REPORT

.PHONY: release shell demo report test lint bench reference clean

release: $(TOOLS)
	cargo build --release --locked
	$(VENV)/bin/python packaging/add_footer.py $(or $(CARGO_TARGET_DIR),target)/release $(EXTENSION)

shell: release
	@$(CLI)

demo: release $(DEMO_HUB)
	@$(CLI) -bail -f sql/examples/leaderboard.sql

report: release $(DEMO_HUB)
	@$(CLI) -bail -f sql/examples/report.sql
	@echo "wrote $$REPORT"

test: release $(DEMO_HUB) $(OLD_DUCKDBS:%=build/duckdb-%/installed)
	cargo test --release --locked
	$(VENV)/bin/python -m pytest

lint: $(TOOLS)
	cargo fmt --check
	cargo clippy --release --locked --all-targets -- -D warnings
	$(VENV)/bin/ruff check
	$(VENV)/bin/ruff format --check
	$(VENV)/bin/mypy

bench: release $(PEERS)
	$(VENV)/bin/python benches/run.py $(EXTENSION) $(ONLY)

reference: release
	$(VENV)/bin/python packaging/write_reference.py $(EXTENSION) docs/reference.md

clean:
	rm -rf build target

$(TOOLS): requirements.txt
	$(PYTHON) -m venv $(VENV)
	$(VENV)/bin/python -m pip install --quiet --requirement requirements.txt
	touch $@

$(PEERS): benches/requirements.txt $(TOOLS)
	$(VENV)/bin/python -m pip install --quiet --requirement $<
	touch $@

build/duckdb-%/installed: | $(TOOLS)
	$(VENV)/bin/python -m pip install --quiet --upgrade --target $(@D) duckdb==$*
	touch $@

$(DEMO_HUB): packaging/make_demo_hub.py | $(TOOLS)
	rm -rf $@
	$(VENV)/bin/python packaging/make_demo_hub.py $@
