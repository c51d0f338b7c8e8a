PYTHON ?= python3
BIN := .venv/bin
OLDEST := .venv/oldest
NOTEBOOKS ?= $(wildcard notebooks/*.ipynb notebooks/solutions/*.ipynb)
WITHOUT_JIT := tests/kernels --ignore tests/kernels/test_cache.py --ignore tests/kernels/test_without_jit.py \
	tests/methods/test_twins.py tests/methods/test_observe.py

# The tests start Python hundreds of times, and each would translate every module again.
unexport PYTHONDONTWRITEBYTECODE

.PHONY: lab site test test-browser test-install test-sabotage test-released test-slow test-oldest coverage lint lessons

lab: .venv/ready  ## Open your own copy of the course; LAB_FLAGS go to JupyterLab
	$(BIN)/qaplab course --take-over my-course -- $(LAB_FLAGS)

site: .venv/site-ready node_modules/ready  ## Build the static site and the lectures in site/; needs Node.js
	rm -rf site
	$(BIN)/python -m tools.site.build site

test: .venv/ready  ## Every notebook under nbval, which must find its kernels prepared; then the unit tests
	$(BIN)/qaplab prepare
	$(BIN)/pytest -q -n 3 --dist loadscope --nbval --nbval-current-env --prepared $(NOTEBOOKS)
	$(BIN)/pytest -q -n 2 --dist worksteal

test-browser: .venv/dev-ready site  ## Needs chromium on the PATH
	$(BIN)/pytest -q -n 2 -m browser tests

test-install: .venv/dev-ready  ## From a wheel and from a git URL; needs chromium too
	$(BIN)/pytest -q -m install tests

test-sabotage: .venv/ready
	$(BIN)/pytest -q -n 2 -m sabotage tests

test-released: .venv/ready  ## Learners' copies of earlier lessons still run
	$(BIN)/pytest -q -n 2 -m released tests

test-slow: .venv/dev-ready site  ## The four above in one run, which keeps both cores busy
	$(BIN)/pytest -q -n 2 --dist loadgroup -m "browser or install or sabotage or released" tests

test-oldest: .venv/dev-ready  ## Every lesson with the lowest versions that we allow, on one core and in 2 GB
	$(BIN)/uv venv --quiet --clear --seed --python $(BIN)/python $(OLDEST)
	$(BIN)/uv pip install --quiet --compile-bytecode --python $(OLDEST) --resolution lowest-direct --editable ".[test]"
	$(OLDEST)/bin/qaplab prepare
	PATH="$(abspath $(OLDEST))/bin:$$PATH" pytest -q -n 2 --dist worksteal -m small_machine tests/test_small_machine.py

coverage: .venv/ready  ## With the JIT off, or it could not see the kernels
	NUMBA_DISABLE_JIT=1 $(BIN)/coverage run -m pytest -q --hypothesis-profile=without-jit $(WITHOUT_JIT)
	$(BIN)/coverage report

lint: .venv/dev-ready node_modules/ready  ## Needs Node.js
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy
	node_modules/.bin/biome ci --error-on-warnings
	node_modules/.bin/tsc

lessons: .venv/ready  ## Run NOTEBOOKS again save their outputs, and publish them
	$(BIN)/python -m tools.refresh_lessons $(NOTEBOOKS)
	$(BIN)/python -m tools.publish

.venv/ready: pyproject.toml $(wildcard labextension/*.json labextension/static/*)
	$(PYTHON) -c "import sys; sys.version_info >= (3, 11) or sys.exit('qaplab needs Python 3.11 or newer: make PYTHON=python3.12')"
	$(PYTHON) -m venv .venv
	$(BIN)/python -m pip install --quiet --editable ".[test]"
	touch $@

.venv/site-ready: .venv/ready
	$(BIN)/python -m pip install --quiet --editable ".[site]"
	touch $@

.venv/dev-ready: .venv/ready
	$(BIN)/python -m pip install --quiet --editable ".[test,dev]"
	touch $@

node_modules/ready: package.json
	npm install --no-package-lock --no-audit --no-fund
	touch $@
