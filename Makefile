PYTHON ?= python3
VENV ?= .venv
FLAGS =
LOWEST ?= .venv-lowest
BIN = $(VENV)/bin
INSTALL = $(BIN)/python -m pip install --quiet --constraint constraints.txt
PYTEST = OPENBLAS_NUM_THREADS=1 $(BIN)/python -m pytest --numprocesses=2 --dist=worksteal
apt = { [ "$$(id -u)" = 0 ] && apt-get update -qq && apt-get install -y -qq $(1); }
is_new_enough = $(1) -c 'import sys; sys.exit(sys.version_info < (3, 11))' 2>/dev/null
check_python = $(call is_new_enough,$(PYTHON)) || { \
  echo "kscore needs Python 3.11 or later, and $(PYTHON) is $$($(PYTHON) --version 2>&1 | grep '^Python' || echo missing)." \
    "Name another, as in: make $(or $(MAKECMDGOALS),serve) PYTHON=python3.13" >&2; exit 1; }
# Over an existing environment, venv would keep the old interpreter. Any other folder is never emptied.
new_venv = $(check_python); $(PYTHON) -m venv $(if $(wildcard $(1)/pyvenv.cfg),--clear) $(1)

.PHONY: serve test test-slow test-all test-connections test-lowest lint docs bench bench-page bench-class bench-soak container picture browser nginx

serve: $(VENV)/.runs
	$(BIN)/kscore serve $(FLAGS)

test: $(VENV)/.tests browser
	$(PYTEST) -m "not slow"

test-slow: $(VENV)/.tests browser nginx
	$(PYTEST) -m slow

test-all: test test-slow

# The slow tests whose outcome depends on the version of Bokeh.
test-connections: $(VENV)/.tests browser
	$(PYTEST) tests/deployment/test_connections.py tests/browser/test_bokeh_hooks.py

# With each dependency at the lowest version that pyproject.toml allows. It needs Python 3.11, for their wheels.
test-lowest: $(LOWEST)/.tests browser
	$(LOWEST)/bin/python -m pytest -m "not slow" tests/browser/test_first_visit.py \
	  tests/app tests/charts tests/cli tests/files tests/recording tests/support
	$(LOWEST)/bin/python -m pytest tests/studies/test_executors.py -k cluster

lint: $(VENV)/.tests
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy
	$(BIN)/lint-imports --no-cache
	$(BIN)/hadolint Dockerfile
	DENO_NO_UPDATE_CHECK=1 $(BIN)/deno lint

# The site, in build/site. Any warning fails the build.
docs: $(VENV)/.tests
	rm -rf build/site
	$(BIN)/sphinx-build --quiet --fail-on-warning --conf-dir docs/site . build/site

bench: $(VENV)/.peers
	$(BIN)/python -m benchmarks.peer
	$(BIN)/python -m benchmarks.kernel
	$(BIN)/python -m benchmarks.network
	$(BIN)/python -m benchmarks.network_adler
	$(BIN)/python -m benchmarks.outlook lyapunov
	$(BIN)/python -m benchmarks.library
	$(BIN)/python -m benchmarks.noise
	$(BIN)/python -m benchmarks.dynamics cost connectome
	$(BIN)/python -m benchmarks.draws speed
	$(BIN)/python -m benchmarks.observing speed
	$(BIN)/python -m benchmarks.fitting

bench-page bench-soak: bench-%: $(VENV)/.tests browser
	$(BIN)/python -m benchmarks.$*

bench-class: $(VENV)/.tests browser
	for class in 30 100 "100 large" "100 lesson"; do $(BIN)/python -m benchmarks.classroom $$class || exit; done
	$(BIN)/python -m benchmarks.lecture

# Builds the image, runs it, and drives the page in it with a browser.
container: $(VENV)/.tests browser
	$(BIN)/python -m tests.deployment.container

# Records the README's loop from the live page.
picture: $(VENV)/.tests browser
	$(BIN)/python -m tests.browser.record_loop assets/dashboard.webp

# The system's Chromium if there is one, Debian's if we may install it, and otherwise Playwright's own.
browser: $(VENV)/.tests
	@command -v chromium || command -v chromium-browser || command -v google-chrome \
	  || $(call apt,chromium) || $(BIN)/playwright install chromium

# Only the reverse-proxy test needs it. Where it cannot be installed, that test is skipped and says so.
nginx:
	@command -v nginx || test -x /usr/sbin/nginx || $(call apt,nginx-light) || echo "nginx is not installed."

$(VENV)/.runs: pyproject.toml constraints.txt
	@$(call is_new_enough,$(BIN)/python) && test -x $(BIN)/pip || { $(call new_venv,$(VENV)); }
	$(INSTALL) --editable .
	touch $@

$(VENV)/.tests: $(VENV)/.runs
	$(INSTALL) --editable '.[dev]'
	touch $@

$(VENV)/.peers: $(VENV)/.tests
	$(INSTALL) --requirement benchmarks/requirements.txt
	touch $@

$(LOWEST)/.tests: pyproject.toml constraints.txt tests/deployment/floors.py
	@$(call new_venv,$(LOWEST))
	$(LOWEST)/bin/python -m tests.deployment.floors > $(LOWEST)/constraints.txt
	$(LOWEST)/bin/python -m pip install --quiet --constraint $(LOWEST)/constraints.txt \
	  --editable '.[dask]' axe-playwright-python hypothesis openpyxl playwright pytest zxing-cpp
	touch $@
