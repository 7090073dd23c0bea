# Every target sets up .venv first. Choose its Python with `make PYTHON=python3.12 ...`.
PYTHON ?= python3
BIN := .venv/bin
READY := .venv/.ready
PYTEST := $(BIN)/pytest -n auto --maxprocesses 4 --dist loadfile

.PHONY: book pdf lab test lint test-pdf test-install refresh bench clean
.NOTPARALLEL:

book: $(READY)
	rm -rf _build/html _build/.doctrees _build/jupyter_execute
	$(BIN)/jupyter-book build -W --keep-going --all .

pdf: $(READY)
	@command -v xelatex >/dev/null && command -v latexmk >/dev/null || \
	  { echo "The PDF needs XeLaTeX and latexmk: see docs/publishing.md."; exit 1; }
	rm -rf _build/latex _build/.doctrees _build/jupyter_execute
	LATEXMKOPTS="-silent -halt-on-error" \
	  $(BIN)/jupyter-book build -W --keep-going --all --builder pdflatex .

lab: $(READY)
	$(BIN)/jupyter lab --LabApp.default_url=/lab/tree/book/01-model.ipynb

test: lint book
	$(PYTEST) --nbval --nbval-current-env --nbval-cell-timeout 300 \
	  book/*.ipynb tests btrw_helpers README.md

lint: $(READY)
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy

test-pdf: pdf
	$(BIN)/pytest -m pdf tests/site/test_pdf.py

test-install: $(READY)
	$(BIN)/pytest -m install tests

# Renew everything that is generated and committed. NOTEBOOKS=... picks the chapters.
refresh: $(READY)
	$(BIN)/python tools/refresh.py $(NOTEBOOKS)
	$(BIN)/python tools/handouts.py
	$(BIN)/python tools/cover.py

bench: $(READY)
	$(BIN)/python -m benchmarks $(SECTIONS)

clean:
	rm -rf _build

$(READY): requirements.txt pyproject.toml
	@$(PYTHON) -c 'import sys; sys.version_info >= (3, 11) or sys.exit("Python 3.11 or later is needed: make PYTHON=python3.11")'
	$(PYTHON) -m venv .venv
	$(BIN)/python -m pip install --quiet -r requirements.txt
	touch $@
