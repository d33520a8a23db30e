# Needs Python 3.11 or later and a C compiler. Everything is installed into .venv.
PYTHON ?= python3
BIN := .venv/bin
SOURCES := pyproject.toml setup.py $(shell find gfdb -name '*.[ch]')
# Left to itself, pynauty is built for this very CPU, and dies on the older nodes of a cluster.
BASELINE_x86_64 := -march=x86-64
BASELINE_aarch64 := -march=armv8-a
PORTABLE_CC := $(CC) $(BASELINE_$(shell uname -m))
WHEELS := build/wheels
PIP := $(BIN)/pip --quiet --disable-pip-version-check

.PHONY: demo install wheels test lint data clean

# Five loops of φ⁴ from nothing: an empty store, and the shipped tables hidden.
demo: install
	@rm -rf build/demo
	$(BIN)/gfdb --db build/demo --no-shipped fill phi4 --loops 5

install: .venv/installed

# gfdb and pynauty for any CPU of this kind, to install elsewhere: pip install build/wheels/*.whl
wheels: .venv/pynauty
	@rm -f $(WHEELS)/gfdb-*.whl
	$(PIP) wheel --no-deps --wheel-dir $(WHEELS) .

test: .venv/installed-dev
	PATH="$(CURDIR)/$(BIN):$$PATH" $(BIN)/pytest -q -n auto --maxprocesses 4 --dist loadfile

lint: .venv/installed-dev
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy
	$(BIN)/lint-imports

# Rebuild the shipped tables. An interrupted run goes on where it stopped.
data: install
	$(BIN)/python compute/rebuild.py

clean:
	rm -rf .venv dist gfdb.egg-info build/demo $(WHEELS) build/lib* build/temp* build/bdist*
	find gfdb -name '*.so' -delete

$(BIN)/pip:
	@$(PYTHON) -c 'import sys; sys.version_info >= (3, 11) or sys.exit("gfdb needs Python 3.11 or later: try make PYTHON=python3.11")'
	$(PYTHON) -m venv .venv

# Neither pip's cache nor a published wheel is used, since these may be built for another CPU.
.venv/pynauty: | $(BIN)/pip
	@rm -f $(WHEELS)/pynauty-*.whl
	CC="$(PORTABLE_CC)" $(PIP) wheel --no-deps --no-cache-dir --no-binary pynauty \
		--wheel-dir $(WHEELS) pynauty
	$(PIP) install --force-reinstall --no-deps $(WHEELS)/pynauty-*.whl
	@touch $@

.venv/installed: $(SOURCES) .venv/pynauty
	$(PIP) install --editable .
	@$(BIN)/python -m compileall -q gfdb
	@touch $@

.venv/installed-dev: $(SOURCES) .venv/pynauty
	$(PIP) install --no-compile --editable '.[dev]'
	@$(BIN)/python -m compileall -q gfdb
	@touch $@ .venv/installed
