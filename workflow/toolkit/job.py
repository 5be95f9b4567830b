"""The running Snakemake job, for scripts to import. Importing it sends errors to the job's log."""

import sys
from typing import Any

# Snakemake defines this name in the script that it runs.
snakemake: Any = vars(sys.modules["__main__"])["snakemake"]
sys.stderr = open(snakemake.log[0], "w", encoding="utf-8", buffering=1)  # noqa: SIM115 (open until exit)
