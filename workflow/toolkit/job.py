"""The running Snakemake job. Scripts import this first, so that all that follows goes to the job's log."""

import atexit
import gc
import logging
import os
import sys
import time
from typing import Any

# Most jobs are short, and would spend a fifth of their time searching the imported modules for garbage.
gc.set_threshold(50_000)
atexit.register(gc.freeze)

# Snakemake defines this name in the script that it runs.
snakemake: Any = vars(sys.modules["__main__"])["snakemake"]
# With more jobs than cores, the long ones go first, so that the run does not end with one of them alone.
if snakemake.rule not in ("solve", "timings") and hasattr(os, "nice"):
    os.nice(5)
sys.stderr = open(snakemake.log[0], "w", encoding="utf-8", buffering=1)  # noqa: SIM115 (open until exit)

log = logging.getLogger("workflow")  # the toolkit's modules log under this name too
log.setLevel(logging.INFO)
log.addHandler(handler := logging.StreamHandler(sys.stderr))
handler.setFormatter(logging.Formatter("%(asctime)s  %(message)s", "%H:%M:%S"))

wildcards = "".join(f", {name} = {value}" for name, value in snakemake.wildcards.items())
log.info("Rule %s%s; threads: %d", snakemake.rule, wildcards, snakemake.threads)
atexit.register(lambda: log.info("Ended, after %.1f s of processor time", time.process_time()))
