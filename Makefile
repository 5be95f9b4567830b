PYTHON ?= python3
CORES ?= 8
# What `activate` would do.
IN_VENV = PATH="$$PWD/.venv/bin:$$PATH"

.PHONY: results test baseline lock

results: .venv/installed
	$(IN_VENV) snakemake --cores $(CORES)

test: .venv/installed
	$(IN_VENV) ruff check
	$(IN_VENV) ruff format --check
	$(IN_VENV) mypy
	$(IN_VENV) pytest --numprocesses 2 --dist loadfile -rfEs

# Only in a commit that says why the numbers moved.
baseline: .venv/installed
	$(IN_VENV) python tests/regression.py

# After a change to the dependencies in pyproject.toml. Needs uv.
lock:
	uv pip compile pyproject.toml --extra pipeline --extra dev --universal --python-version 3.11 \
		--no-header --no-annotate --quiet --output-file requirements.txt

.venv/installed: requirements.txt pyproject.toml
	@$(PYTHON) -c 'import sys; sys.exit("lineqa needs Python 3.11 or later: try make PYTHON=python3.11" if sys.version_info < (3, 11) else 0)'
	$(PYTHON) -m venv .venv
	.venv/bin/python -m pip install --quiet --requirement requirements.txt --editable .
	touch $@
