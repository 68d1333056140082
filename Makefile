# Everything that these targets install or write goes under build/, dist/ and target/.

PYTHON ?= python3
OLD_DUCKDBS := 2.0.0 1.5.6 1.4.5

VENV := build/venv
BIN := $(VENV)/$(if $(filter Windows_NT,$(OS)),Scripts,bin)
TOOLS := $(VENV)/installed
TEST_TOOLS := $(VENV)/tests-installed
PACKAGING_TOOLS := $(VENV)/packaging-installed
# `make shell`, `make demo` and `make report` take PROFILE=dev, which compiles a changed template in seconds.
PROFILE ?= release
EXTENSION := build/$(PROFILE)/scorecast.duckdb_extension
PORTABLE := build/portable/scorecast.duckdb_extension
COMMAND := PYTHONPATH=python SCORECAST_EXTENSION=$(EXTENSION) $(BIN)/python -m scorecast
CRATES := scorecast $(addprefix scorecast-,$(notdir $(wildcard crates/*)))
SCRIPT_TOOLS := build/script-tools

# The tests of the macros that read files, which also run on each DuckDB 1.x. tests/sql.rs runs the others' there.
HUB_TESTS := $(patsubst %,tests/test_%.py,against_r check_hub hub_config hub_report hub_safety hub_selection hub_truth output_types paths score_hub)

# The recipes read these from the environment, so that any file name stays text.
DEMO_HUB := build/demo/hub
HUB ?= $(DEMO_HUB)
REPORT ?= build/report.html
export HUB REPORT

# The community extensions' build runs in a container too, where an environment that the host made does not work.
IN_CONTAINER := $(filter 1,$(LINUX_CI_IN_DOCKER))
HOST_TOOLS := $(if $(IN_CONTAINER),,$(TOOLS))

# Stops at once unless Python is 3.$(1) or later. $(2) says what needs that.
need_python = @$(PYTHON) -c 'import sys; sys.exit(sys.version_info < (3, $(1)) and \
	"$(2) Python 3.$(1) or later, but this is %d.%d; name another, as in make PYTHON=python3.12" % sys.version_info[:2])'

.PHONY: release dev shell demo report portable wheel repository archive test-tools test test-clients lint bench reference \
	coefficients clean

release: $(HOST_TOOLS)
	$(PYTHON) packaging/build_extension.py

dev: $(TOOLS)
	$(PYTHON) packaging/build_extension.py dev

shell: $(PROFILE)
	@$(COMMAND) shell

demo: $(PROFILE) $(DEMO_HUB)
	@$(COMMAND) rank -- "$$HUB"

report: $(PROFILE) $(DEMO_HUB)
	@$(COMMAND) report --output="$$REPORT" -- "$$HUB"

portable: $(PACKAGING_TOOLS) release
	$(BIN)/python packaging/link_portable.py $(PORTABLE)

wheel: portable
	rm -f dist/*.whl
	SCORECAST_PORTABLE=$(PORTABLE) $(BIN)/python -m hatchling build --target wheel --directory dist

repository: release
	$(BIN)/python packaging/make_repository.py $(EXTENSION) build/repository

archive: portable
	$(BIN)/python packaging/make_repository.py $(PORTABLE) build/portable/repository dist

# Two runs of pip must not write to one environment at once.
$(TEST_TOOLS): | $(PACKAGING_TOOLS)

test-tools: $(TEST_TOOLS) $(PACKAGING_TOOLS) $(DEMO_HUB) $(OLD_DUCKDBS:%=build/duckdb-%/installed)

# The SQL scripts load the optimised extension. The Rust tests share its dependencies, but optimising our own
# crates for them too would add minutes.
test: test-tools release wheel repository archive
	cargo test --release --locked --workspace $(CRATES:%=--config profile.release.package.%.opt-level=0)
	$(BIN)/python -m pytest --numprocesses 2 --dist loadgroup
	for version in $(filter 1.%,$(OLD_DUCKDBS)); do \
		PYTHONPATH=build/duckdb-$$version $(BIN)/python -m pytest --numprocesses 2 $(HUB_TESTS) || exit; \
	done

# This needs micromamba, for R and actionlint, and Node with npm.
test-clients: release $(TEST_TOOLS) $(DEMO_HUB) build/r/installed build/node/installed build/dbt/installed build/actionlint/installed
	$(BIN)/python -m pytest tests/clients.py

# This needs Node with npm, for the report's script.
lint: $(TEST_TOOLS) $(PACKAGING_TOOLS) $(SCRIPT_TOOLS)/installed
	cargo fmt --all --check
	cargo clippy --release --locked --workspace --all-targets -- -D warnings
	$(BIN)/ruff check
	$(BIN)/ruff format --check
	$(BIN)/mypy
	$(SCRIPT_TOOLS)/node_modules/.bin/oxlint --deny-warnings crates/report/script
	$(SCRIPT_TOOLS)/node_modules/.bin/tsc --noEmit --strict --checkJs --target es2022 --module es2022 crates/report/script/main.js

bench: release $(VENV)/benches-installed
	$(BIN)/python benches/run.py $(EXTENSION) $(ONLY)

reference: release $(DEMO_HUB)
	$(BIN)/python packaging/write_reference.py $(EXTENSION) $(dir $(DEMO_HUB)) docs/reference.md

coefficients: $(TEST_TOOLS)
	$(BIN)/python packaging/fit_coefficients.py crates/kernel/src/special/fitted.rs
	cargo fmt --all

clean:
	rm -rf build dist target

# What the build of DuckDB's community extensions calls, besides `release`. One file serves every DuckDB version, so there
# is none to set. `test_release` tries the file that the container has built, and builds nothing.
.PHONY: configure configure_ci set_duckdb_repository set_duckdb_version set_duckdb_tag test_release

configure configure_ci: $(HOST_TOOLS)

set_duckdb_repository set_duckdb_version set_duckdb_tag:

test_release: $(if $(IN_CONTAINER),,$(DEMO_HUB))
	@$(if $(IN_CONTAINER),echo "The extension is tested outside the container.",$(COMMAND) rank -- "$$HUB")

$(TOOLS): requirements.txt
	$(call need_python,10,scorecast needs)
	$(PYTHON) -m venv $(VENV)
	$(BIN)/python -m pip install --quiet --requirement $<
	touch $@

$(VENV)/%-installed: %/requirements.txt $(TOOLS)
	$(if $(filter packaging,$*),,$(call need_python,11,The $* need))
	$(BIN)/python -m pip install --quiet --requirement $<
	touch $@

build/duckdb-%/installed: | $(TOOLS)
	$(BIN)/python -m pip install --quiet --upgrade --target $(@D) duckdb==$*
	touch $@

build/r/installed:
	micromamba create --yes --quiet --prefix $(CURDIR)/$(@D) --channel conda-forge r-base r-dbi r-duckdb
	touch $@

build/actionlint/installed:
	micromamba create --yes --quiet --prefix $(CURDIR)/$(@D) --channel conda-forge actionlint
	touch $@

$(SCRIPT_TOOLS)/installed:
	npm install --silent --prefix $(@D) oxlint@1 typescript@5 axe-core@4
	touch $@

build/dbt/installed:
	$(PYTHON) -m venv $(@D)
	$(@D)/bin/python -m pip install --quiet dbt-duckdb==1.12.0 dbt-core==1.10.23 --requirement requirements.txt
	touch $@

build/node/installed:
	npm install --silent --prefix $(@D) @duckdb/node-api
	touch $@

$(DEMO_HUB): packaging/make_demo_hub.py | $(TOOLS)
	rm -rf $@
	$(BIN)/python packaging/make_demo_hub.py $@
