# Needs Python 3.11 or later, and make. Everything is installed into .venv.
PYTHON ?= python3
BIN := .venv/bin
INSTALLED := .venv/.installed

ifneq ($(wildcard ../shared/sources),)
export MUNICIPOP_SOURCES ?= $(abspath ../shared/sources)
endif

.PHONY: book setup test lint refresh preview requirements clean

# For options: make book ARGS="--states RN,AM"
book: $(INSTALLED)
	$(BIN)/municipop build $(ARGS)

setup: $(INSTALLED)

# The tests, the docstrings' examples, and every chapter against its stored outputs.
test: $(INSTALLED)
	$(BIN)/pytest -n auto --maxprocesses 8 $(ARGS)

lint: $(INSTALLED)
	$(BIN)/ruff format --check .
	$(BIN)/ruff check .
	$(BIN)/mypy
	$(BIN)/lint-imports --no-cache

# Execute the chapters and store their outputs. For one: make refresh ARGS=notebooks/aibi.py
refresh: $(INSTALLED)
	$(BIN)/python -m municipop.cli.author refresh $(ARGS)

# Render a few pages alone: make preview ARGS="notebooks/aibi.py --pdf"
preview: $(INSTALLED)
	$(BIN)/python -m municipop.cli.author preview $(ARGS)

# Pin anew after editing pyproject.toml. For newer versions: make requirements ARGS=--upgrade
requirements: $(BIN)/uv
	$(BIN)/uv pip compile pyproject.toml --extra book --group dev --universal --python-version 3.11 \
		--no-annotate --custom-compile-command "make requirements" -q -o requirements.txt $(ARGS)

clean:
	rm -rf _build

$(BIN)/uv:
	@$(PYTHON) -c 'import sys; sys.exit(sys.version_info < (3, 11) and \
		"Python 3.11 or later is needed. Name one, as in: make PYTHON=python3.12")'
	$(PYTHON) -m venv .venv
	$(BIN)/python -m pip install -q --disable-pip-version-check uv

# uv is much the quicker, but only pip reads a mirror from pip's own settings.
$(INSTALLED): pyproject.toml requirements.txt | $(BIN)/uv
	$(BIN)/uv pip install -q --python $(BIN)/python --compile-bytecode -r requirements.txt -e . \
		|| $(BIN)/python -m pip install -r requirements.txt -e .
	$(BIN)/python -m compileall -q src
	@touch $@
