"""The pipeline in a copy of the repository, with the studies cut down by small.yaml."""

import shutil
import subprocess
import sys
from pathlib import Path

ROOT = Path(__file__).parents[1]
SHIPPED = ("paper", "published", "beyond", "benchmarks", "studies/example_study")


def command(*arguments):
    return [sys.executable, "-m", "snakemake", *arguments, "--configfile", ROOT / "tests/small.yaml"]


def snakemake(folder, *arguments, succeeds=True):
    run = subprocess.run(command(*arguments), cwd=folder, capture_output=True, text=True, check=False)
    assert (run.returncode == 0) == succeeds, run.stdout + run.stderr
    return run.stdout + run.stderr


def fresh_clone(folder):
    """It takes the compiled kernels along, which are used only if their sources are the same."""
    for name in ("config", "docs", "lineqa", "profiles", "results", "workflow"):
        shutil.copytree(ROOT / name, folder / name, ignore=shutil.ignore_patterns("work", "*.pyc"))
    own_studies = {*folder.glob("config/*.y*ml"), *folder.glob("config/studies/*.y*ml")} - {
        folder / f"config/{name}.yaml" for name in SHIPPED
    }
    for path in own_studies:
        path.unlink()
    for name in ("Snakefile", "environment.yml"):
        shutil.copy(ROOT / name, folder)
    # The worst case: every committed result looks newer than the code.
    for path in (folder / "results").rglob("*"):
        path.touch()
    return folder
