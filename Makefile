PYTHON ?= python3
BIN := .venv/bin
READY := .venv/.ready

.PHONY: run test lint bench reference clean

run: $(READY)
	@$(BIN)/symdyn solve algebras/su3.yaml

test: $(READY)
	$(BIN)/python -m pytest -q -rs -n auto

lint: $(READY)
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy
	$(BIN)/lint-imports

bench: $(READY)
	$(BIN)/python -m benchmarks $(SUITES)

reference: $(READY)
	$(BIN)/python tests/reference.py > docs/reference.md

clean:
	rm -rf .venv dist benchmarks/.peers

$(READY): pyproject.toml
	$(PYTHON) -m venv .venv
	$(BIN)/python -m pip install --quiet --editable ".[plot,cluster,dev]"
	$(BIN)/python -m compileall -q symdyn_cli
	@touch $@
