# Every target sets up .venv first. Choose its Python with `make PYTHON=python3.12 ...`.
PYTHON ?= python3
BIN := .venv/bin
READER := .venv/.reader
DEV := .venv/.dev
PACKAGES := btrw_helpers btrw_site btrw_course
PYTEST := $(BIN)/pytest -n auto --maxprocesses 4 --dist loadfile
# The tests with these marks have targets of their own.
USUAL := not pdf and not install
NBVAL := --nbval --nbval-current-env --nbval-cell-timeout 300
# The build has just run every chapter, so `make test` runs only these again.
SAMPLE := $(wildcard book/0[135]-*.ipynb)

.PHONY: book serve pdf lab test quick lint test-slow test-firefox test-pdf test-install \
  refresh cover bench clean
.NOTPARALLEL:
# Containers often set this, and then every kernel and worker compiles the package anew.
unexport PYTHONDONTWRITEBYTECODE

book: $(READER)
	$(BIN)/jupyter-book build -W --keep-going .

# A browser runs Python only in a page that comes from a server.
PORT ?= 8000
serve: $(READER)
	@test -f _build/html/index.html || $(MAKE) book
	$(BIN)/python -m http.server $(PORT) --bind 127.0.0.1 --directory _build/html

pdf: $(READER)
	@command -v xelatex >/dev/null && command -v latexmk >/dev/null || \
	  { echo "The PDF needs XeLaTeX and latexmk: see docs/publishing.md."; exit 1; }
	LATEXMKOPTS="-silent -halt-on-error" \
	  $(BIN)/jupyter-book build -W --keep-going --builder pdflatex .

lab: $(READER)
	$(BIN)/jupyter lab --LabApp.default_url=/lab/tree/book/01-model.ipynb

test: lint book
	$(PYTEST) -m "$(USUAL) and not slow" $(NBVAL) $(SAMPLE) tests $(PACKAGES) README.md

test-slow: $(DEV) book
	$(PYTEST) $(NBVAL) $(filter-out $(SAMPLE),$(wildcard book/*.ipynb))
	$(PYTEST) -m "$(USUAL) and slow" tests

quick: lint
	$(PYTEST) -q -m "$(USUAL) and not slow and not browser" --ignore tests/site \
	  tests $(PACKAGES) README.md

lint: $(DEV)
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy
	@if command -v npm >/dev/null || [ -n "$$CI" ]; then $(MAKE) -s node_modules && npm run -s lint; \
	  else echo "No npm here, so the JavaScript was not checked."; fi

# The main browser tests again. Those that run on every page take only three, and
# runaway cells, which take minutes there, are left to Chromium.
test-firefox: $(DEV) book
	BTRW_BROWSER=firefox $(PYTEST) \
	  -k "(not book/ or book/index or book/03 or book/laboratory) and not runaway" \
	  $(patsubst %,tests/site/test_%.py,place pages explorers finding) \
	  $(patsubst %,tests/site/cells/test_%.py,every_cell in_the_page) \
	  $(patsubst %,tests/helpers/lab/test_%.py,delivery laboratory pieces)

test-pdf: $(DEV) pdf
	$(BIN)/pytest -m pdf tests/site/test_pdf.py

test-install: $(DEV)
	$(PYTEST) -m install tests

# Renew everything that is generated and committed. NOTEBOOKS=... picks the chapters.
refresh: $(DEV)
	$(BIN)/python tools/refresh.py $(NOTEBOOKS)
	$(BIN)/python tools/practice.py
	$(BIN)/python tools/handouts.py

cover: $(DEV) book
	$(BIN)/python tools/cover.py

bench: $(DEV)
	$(BIN)/python -m benchmarks $(SECTIONS)

clean:
	rm -rf _build

# Install the pins in $(1) from wheels, or else the ranges of the extra $(2).
install = $(BIN)/python -m pip install --quiet --only-binary :all: -r $(1) || { \
  echo "The pins in $(1) do not serve this machine. Trying the ranges in pyproject.toml."; \
  $(BIN)/python -m pip install --quiet --prefer-binary -e ".[$(2)]"; }

$(READER): requirements.txt pyproject.toml btrw_helpers/__init__.py
	@$(PYTHON) -c 'import sys; sys.version_info >= (3, 11) or sys.exit("Python 3.11 or later is needed: make PYTHON=python3.11")'
	$(PYTHON) -m venv .venv
	@$(call install,requirements.txt,book)
	touch $@

$(DEV): $(READER) requirements-dev.txt
	@$(call install,requirements-dev.txt,dev)
	touch $@

node_modules: package-lock.json
	npm ci --silent
	touch $@
