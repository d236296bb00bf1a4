# Needs only Python 3.11+ and make: each target first installs the pinned environment.
PYTHON ?= python3
ONLY ?=
OUT ?= _build/preview
PORT ?= 8000

BIN := .venv/bin
BUILD := $(BIN)/jupyter-book build . --all --warningiserror --keep-going
BENCH_PINS := tests/benchmarks/requirements.txt

# A stamp is named after its pins and this folder. An environment holds its own path, so it is
# installed again when the folder was renamed or copied.
stamp = $(1)/installed-$(firstword $(shell pwd -P | cat - $(2) | cksum))
INSTALLED := $(call stamp,.venv,requirements.txt)
BENCH_INSTALLED := $(call stamp,.venv-bench,$(BENCH_PINS))

ifeq ($(shell test -w "$$HOME" || echo read-only),read-only)
export XDG_CACHE_HOME := $(CURDIR)/.cache
export MPLCONFIGDIR := $(CURDIR)/.cache/matplotlib
export JUPYTER_DATA_DIR := $(CURDIR)/.cache/jupyter
endif

# Notebooks run side by side, and their small matrices gain nothing from threads.
book pdf soak sync test test-lowest test-site: export OMP_NUM_THREADS = 1
book pdf soak sync test test-lowest test-site: export OPENBLAS_NUM_THREADS = 1

.PHONY: install book test test-lowest test-site lint lean sync preview serve lab pdf bench soak pins clean
.NOTPARALLEL:

book: $(INSTALLED)
	rm -rf _build/html
	$(BUILD)

install: $(INSTALLED)

test: $(INSTALLED)
	$(BIN)/pytest --numprocesses auto --maxprocesses 4 --dist loadfile

# The library's tests, and the chapters that call SciPy or CVXPY, on the lowest versions that
# pyproject.toml allows. Saved outputs belong to the pins, so the chapters run as plain programs.
LOWEST := .venv-lowest/bin/python
test-lowest: $(INSTALLED)
	$(BIN)/uv venv --quiet --clear --python $(BIN)/python .venv-lowest
	$(BIN)/uv pip install --quiet --python $(LOWEST) --resolution lowest-direct -r pyproject.toml -e .
	$(BIN)/uv pip install --quiet --python $(LOWEST) --constraint requirements.txt \
		hypothesis ipython pytest pytest-xdist
	$(LOWEST) -m pytest --numprocesses auto --maxprocesses 4 --dist loadfile \
		--override-ini addopts="--import-mode=importlib" \
		--disable-warnings $(filter-out %explorer.py,$(wildcard tests/test_*.py)) \
		$(addprefix tests/,data paper plots solve symbolic tables)
	grep -lE "scipy|cvxpy|small_games" notebooks/*.py | xargs -t -n 1 -P 2 $(LOWEST) -P >/dev/null

test-site: book
	$(BIN)/pytest tests/site --numprocesses 2

lint: $(INSTALLED)
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy

lean: $(INSTALLED)
	$(BIN)/python -m scripts.lean
	$(BIN)/pytest tests/lean --numprocesses 2

sync: $(INSTALLED)
	$(BIN)/python -m book.tools.commands.sync $(ONLY)

preview: $(INSTALLED)
	$(BIN)/python -m book.tools.commands.preview "$(OUT)" $(ONLY)

serve: $(INSTALLED)
	test -f _build/html/index.html || $(MAKE) book
	$(BIN)/python -m http.server $(PORT) --bind 127.0.0.1 --directory _build/html

lab: $(INSTALLED)
	PATH="$(CURDIR)/$(BIN):$$PATH" JUPYTER_CONFIG_DIR="$(CURDIR)/.jupyter" jupyter-lab

pdf: $(INSTALLED)
	@command -v latexmk >/dev/null && command -v xelatex >/dev/null || \
		{ echo "make pdf needs XeLaTeX and latexmk: see book/reproducing.md"; exit 1; }
	rm -rf _build/latex _build/gridlib.pdf
	$(BUILD) --builder latex
	cd _build/latex && LATEXOPTS=-halt-on-error latexmk -pdf -dvi- -ps- -silent gridlib.tex || \
		{ tail -n 40 gridlib.log; exit 1; }
	! grep -E "Missing character|undefined references" _build/latex/gridlib.log
	cp _build/latex/gridlib.pdf _build/gridlib.pdf

bench: $(BENCH_INSTALLED)
	.venv-bench/bin/python tests/benchmarks/run.py $(ONLY)

soak: $(INSTALLED)
	$(BIN)/python -m tests.benchmarks.soak $(ONLY)

COMPILE := $(BIN)/uv pip compile pyproject.toml --quiet --universal --python-version 3.11 \
	--no-header --no-annotate
pins: $(INSTALLED)
	$(COMPILE) --extra book --extra test -o requirements.txt
	$(COMPILE) --extra binder --constraint requirements.txt -o .binder/requirements.txt
	$(COMPILE) --extra bench --constraint requirements.txt -o $(BENCH_PINS)

clean:
	rm -rf _build .hypothesis .mypy_cache .pytest_cache .ruff_cache

$(INSTALLED): PINS = requirements.txt
$(BENCH_INSTALLED): PINS = $(BENCH_PINS)
$(INSTALLED) $(BENCH_INSTALLED):
	@$(PYTHON) -c 'import sys; sys.version_info >= (3, 11) or \
		sys.exit("Python 3.11 or later is needed. Name one: make PYTHON=python3.11")'
	$$(test -x $(@D)/bin/python && echo $(@D)/bin/python || echo $(PYTHON)) -m venv $(@D)
	$(@D)/bin/python -m pip install --quiet uv==0.13.15
	$(@D)/bin/uv pip install --quiet --compile-bytecode --reinstall --python $(@D)/bin/python \
		pip -r $(PINS) -e .
	@# Matplotlib would otherwise announce its font search in the first notebook's output.
	$(@D)/bin/python -c "import matplotlib.font_manager"
	rm -f $(@D)/installed-*
	touch $@
