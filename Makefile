PYTHON ?= python3
VENV ?= .venv
BIN = $(VENV)/bin
PAPERS = models/seihrd.epi models/targeting.epi models/targeting_fit.epi models/mobility_gp.epi \
	models/lockdown.epi models/individuals.epi models/distancing.epi models/seihrd_feedback.epi

.PHONY: demo test soak lint generated bench

demo: $(VENV)/.installed
	$(BIN)/epidsl solve models/seihrd.epi suppression --plot out/suppression.png
	@echo "The plot is out/suppression.png"

test: $(VENV)/.test
	$(BIN)/pytest -q -n auto --maxprocesses 4 --dist worksteal

soak: $(VENV)/.test
	cd tests && $(abspath $(BIN))/python -m mixed
	cd tests && $(abspath $(BIN))/python -m known
	cd tests && $(abspath $(BIN))/python -m enumerated
	cd tests && $(abspath $(BIN))/python -m translated

lint: $(VENV)/.test
	$(BIN)/ruff check .
	$(BIN)/mypy

generated: $(VENV)/.installed
	$(BIN)/epidsl build $(PAPERS)
	$(BIN)/epidsl explain > docs/errors.md
	$(BIN)/python grammar/textmate.py

bench: $(VENV)/.bench
	$(BIN)/python -m benchmarks --write $(if $(DATA),--data $(DATA))

$(VENV)/.installed: pyproject.toml
	$(PYTHON) -m venv $(VENV)
	$(BIN)/pip install -q -e .
	touch $@

$(VENV)/.test $(VENV)/.bench: $(VENV)/.%: $(VENV)/.installed
	$(BIN)/pip install -q -e ".[$*]"
	touch $@
