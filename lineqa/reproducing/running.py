"""Running Snakemake in a copy of the pipeline."""

import os
import runpy
import sys
from collections.abc import Sequence
from importlib.util import find_spec
from pathlib import Path


def check_installed() -> None:
    if not all(map(find_spec, ("snakemake", "pandas", "filelock"))):
        raise ValueError(
            "this command needs the extra [pipeline]: install lineqa again with it, as in pip install "
            '".[pipeline]"'
        )


def run_snakemake(folder: Path, arguments: Sequence[str]) -> None:
    """In this process, so that on every system Snakemake hears Ctrl-C and gives the exit status."""
    os.chdir(folder)
    sys.argv[1:] = arguments
    runpy.run_module("snakemake", run_name="__main__")
