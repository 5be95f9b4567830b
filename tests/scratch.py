"""The pipeline in a copy of the repository, with the studies cut down by small.yaml."""

import os
import shutil
import subprocess
import sys
from pathlib import Path

ROOT = Path(__file__).parents[1]
EVERY_WARNING = {"PYTHONWARNINGS": "default::DeprecationWarning,default::PendingDeprecationWarning"}
STARTUP = ROOT / "tests/startup"
SHIPPED = ("paper", "published", "beyond", "benchmarks", "studies/example_study", "studies/published_values")


def command(*arguments):
    return [sys.executable, "-m", "snakemake", *arguments, "--configfile", ROOT / "tests/small.yaml"]


def quick_start():
    """The environment in which Python finds startup/sitecustomize.py."""
    paths = [str(STARTUP), os.getenv("PYTHONPATH")]
    return os.environ | {"PYTHONPATH": os.pathsep.join(filter(None, paths))}


def snakemake(folder, *arguments, succeeds=True):
    run = subprocess.run(
        command(*arguments),
        cwd=folder,
        env=quick_start() | EVERY_WARNING,
        capture_output=True,
        text=True,
        check=False,
    )
    assert (run.returncode == 0) == succeeds, run.stdout + run.stderr
    return run.stdout + run.stderr


def fresh_clone(folder):
    """It shares the repository's byte code and kernels, which are used only if their sources are the same."""
    for name in ("config", "docs", "lineqa", "profiles", "results", "workflow"):
        shutil.copytree(
            ROOT / name, folder / name, ignore=shutil.ignore_patterns("work", ".committed", "__pycache__")
        )
    for package in (*folder.glob("lineqa/**/__init__.py"), *folder.glob("workflow/**/__init__.py")):
        cache = package.parent.relative_to(folder) / "__pycache__"
        (ROOT / cache).mkdir(exist_ok=True)
        (folder / cache).symlink_to(ROOT / cache)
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
