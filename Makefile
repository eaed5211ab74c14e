# `make demo` and `make test` each do all their own set-up, in .venv. They need Rust and Python.

SHELL := bash
PYTHON ?= python3
EXTRAS := [plot]
VENV := .venv
BIN := $(VENV)/bin
INSTALL_LOG := $(VENV)/install.log
PROGRESS := ^ +(Blocking|Compiling|Finished) .*|^Installing collected packages
LOWEST_PYTHON ?= python3.10
LOWEST := $(VENV)/lowest
R_PACKAGES := r-base-core r-base-dev r-cran-fields r-cran-gstat r-cran-tibble
R_SUGGESTS := r-cran-sf r-cran-terra r-cran-codetools r-cran-knitr r-cran-markdown r-cran-remotes r-cran-bit64 r-cran-units r-cran-haven r-cran-data.table
# The tests check maps with GDAL's ogrinfo.
DEBIAN_PACKAGES = $(R_PACKAGES) $(R_SUGGESTS) gdal-bin
R_LIBRARY := $(VENV)/R
HAS_FIELDS := Rscript -e 'loadNamespace("fields")' >/dev/null 2>&1

# cargo and R's make cannot reach this make's job server, and would warn of it.
unexport MAKEFLAGS

# PyO3 must build against the environment's interpreter, whichever one is first on the PATH.
export PYO3_PYTHON := $(abspath $(BIN)/python)

.PHONY: demo docs test lint-python test-python lint-rust test-rust test-r r-package
.PHONY: test-lowest install install-test install-r install-r-package test-as-cran test-aarch64
.PHONY: test-installs check-targets

demo: install
	@echo "==> Running the demo"
	@$(BIN)/python -m coverdesign demo

test:
	$(MAKE) --no-print-directory --jobs 2 test-python test-rust lint-rust lint-python test-r docs

docs: install-test
	rm -rf docs/generated build/docs
	$(BIN)/sphinx-build --quiet --fail-on-warning --conf-dir docs . build/docs
	@echo "==> The manual is in build/docs/index.html"

lint-python: install-test
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy python/coverdesign compat/coverdesign_compat benchmarks docs compat/r/crates.py
	$(BIN)/stubtest coverdesign._core
	PYTHONPATH=python $(BIN)/lint-imports --no-cache

test-python: install-r-package
	$(BIN)/pytest -rs -n 2 tests compat --pyargs coverdesign

# The oldest Python and libraries that pyproject.toml allows, without rpy2.
test-lowest: export PYO3_PYTHON := $(abspath $(LOWEST)/bin/python)
test-lowest:
	@$(LOWEST_PYTHON) -m venv --clear $(LOWEST) \
		|| { echo "Name a Python 3.10: make test-lowest LOWEST_PYTHON=/path/to/python" >&2; exit 1; }
	$(LOWEST)/bin/python tests/lowest.py > $(LOWEST)/constraints.txt
	$(LOWEST)/bin/pip install --quiet --disable-pip-version-check --constraint $(LOWEST)/constraints.txt \
		'.[all]' hypothesis polars pytest pytest-xdist
	$(LOWEST)/bin/pip install --quiet --disable-pip-version-check --no-deps --editable compat
	$(LOWEST)/bin/pytest -rs -n 2 tests compat --pyargs coverdesign

lint-rust: $(BIN)/pip
	cargo fmt --all --check
	cargo clippy --quiet --workspace --all-targets --locked -- -D warnings

test-rust:
	cargo test --quiet --locked --package coverdesign-kernel --package coverdesign-core

r-package:
	compat/r/bundle.sh

test-r: install-r-package
	@if command -v R >/dev/null; then compat/r/check.sh $(R_LIBRARY); \
	else echo "R was not found: the R package is not checked."; fi

test-as-cran: DEBIAN_PACKAGES += devscripts qpdf
test-as-cran: install-r
	compat/r/check-as-cran.sh

test-aarch64: install
	tests/platforms/aarch64.sh

test-installs:
	tests/platforms/installs.sh

# The R binding is left out: its build needs each platform's C compiler.
check-targets: $(BIN)/pip
	for target in x86_64-pc-windows-msvc aarch64-apple-darwin x86_64-apple-darwin; do \
		cargo check --quiet --locked --target $$target --package coverdesign-python || exit 1; \
	done

# It shares the wheel's build of the engine.
install-r-package: install-test
	@mkdir -p $(R_LIBRARY)
	@! command -v R >/dev/null || CARGO_TARGET_DIR=$(abspath target) \
		R CMD INSTALL --preclean --clean --library=$(R_LIBRARY) compat/r >$(R_LIBRARY)/install.log 2>&1 \
		|| { cat $(R_LIBRARY)/install.log; exit 1; }

$(BIN)/pip:
	@echo "==> Creating a Python environment in $(VENV)"
	@$(PYTHON) -m venv $(VENV)

# pip builds the wheel in release mode and installs that, so the tests see what users get.
# It shows the compiler's progress only when verbose, so the rest of what it says goes to a log.
install: $(BIN)/pip
	@command -v cargo >/dev/null || { echo "Rust is missing: install it with rustup." >&2; exit 1; }
	@echo "==> Fetching dependencies, then compiling the engine: a minute or two the first time"
	@set -o pipefail; \
	$(BIN)/pip install --verbose --disable-pip-version-check $(PIP_FLAGS) '.$(EXTRAS)' 2>&1 \
		| tee $(INSTALL_LOG) | grep --line-buffered -oE '$(PROGRESS)' \
		|| { tail -n 60 $(INSTALL_LOG); echo "The whole log is in $(INSTALL_LOG)"; exit 1; } >&2

# rpy2 cannot be built without R, so the compat layer then goes in without its dependencies.
# The tests import little of what is installed, and compiling all of it takes a minute.
install-test: install-r
	$(MAKE) --no-print-directory install EXTRAS='[test]' PIP_FLAGS=--no-compile
	$(BIN)/pip install --quiet --disable-pip-version-check --editable compat \
		$$($(HAS_FIELDS) || echo --no-deps)

# Debian's R lacks the headers that rpy2 compiles against until r-base-dev is there too.
install-r:
	@if [ "$$(id -u)" = 0 ] && [ -f /etc/debian_version ]; then \
		installed=$$(dpkg-query -W -f '$${Status}\n' $(DEBIAN_PACKAGES) 2>/dev/null | grep -c 'ok installed'); \
		if [ "$$installed" != $(words $(DEBIAN_PACKAGES)) ]; then \
			apt-get update && \
			DEBIAN_FRONTEND=noninteractive apt-get install --yes --no-install-recommends $(DEBIAN_PACKAGES); \
		fi; \
	elif ! $(HAS_FIELDS); then \
		echo "R with the fields package was not found: checking recorded fields results only."; \
		echo "For the live comparison, on Debian or Ubuntu: sudo apt-get install $(R_PACKAGES)"; \
		echo "Elsewhere, install R and run install.packages(\"fields\") in it."; \
	fi
