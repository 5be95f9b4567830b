"""`lineqa reproduce`: a copy of the pipeline in a user's folder."""

import hashlib
import json
import os
import sys
from collections.abc import Sequence
from importlib.util import find_spec
from pathlib import Path

from lineqa.files.writing import whole_file

PARTS = ("Snakefile", "environment.yml", "config", "docs", "profiles", "workflow")
EXAMPLE = "config/example_study.yaml"  # nothing needs it, so once deleted it stays so
OUTPUTS = ("results/README.md", "results/paper", "results/beyond", "results/benchmarks", "results/studies")
MANIFEST = (
    ".lineqa-files.json"  # each file's hash as it was laid out, which tells an edit from an old version
)


def check_installed() -> None:
    if not all(map(find_spec, ("snakemake", "pandas"))):
        raise ValueError(
            "this command needs the extra [pipeline]: install lineqa again with it, as in pip install "
            '".[pipeline]"'
        )


def lay_out(folder: Path) -> list[str]:
    """Write what is missing, and update what is unedited. Returns the files that were kept as they are."""
    files, manifest = _shipped(), folder / MANIFEST
    if (folder / "Snakefile").exists() and not manifest.exists():
        raise ValueError(f"{folder} already has a Snakefile: run snakemake there, or choose another folder")
    for name in OUTPUTS:
        if (folder / name).exists() and not manifest.exists():
            raise ValueError(
                f"the pipeline would overwrite {folder / name}: move it, or choose another folder"
            )
    try:
        known = dict(json.loads(manifest.read_bytes())) if manifest.exists() else {}
    except (ValueError, TypeError):  # without it, every file that differs counts as edited
        known = {}
    kept = []
    _write(manifest, json.dumps(known).encode())  # first, so that an interrupted run is recognised
    for name, content in files.items():
        path = folder / name
        present = _hash(path.read_bytes()) if path.exists() else None
        if present not in (None, known.get(name), _hash(content)):
            kept.append(name)
            continue
        if present != _hash(content) and not (name == EXAMPLE and name in known and present is None):
            _write(path, content)
        known[name] = _hash(content)
    _write(manifest, json.dumps(known, indent=0).encode())
    return kept


def run(folder: Path, arguments: Sequence[str]) -> None:
    """Become Snakemake, which then hears Ctrl-C and gives the exit status."""
    os.chdir(folder)
    os.execv(sys.executable, [sys.executable, "-m", "snakemake", *arguments])


def _shipped() -> dict[str, bytes]:
    package = Path(__file__).parents[1]
    root = (
        package / "_pipeline" if (package / "_pipeline").is_dir() else package.parent
    )  # a wheel, or a clone
    paths = (path for part in PARTS for path in [root / part, *sorted((root / part).rglob("*"))])
    names = (path.relative_to(root) for path in paths if path.is_file())
    return {name.as_posix(): (root / name).read_bytes() for name in names if "__pycache__" not in name.parts}


def _write(path: Path, content: bytes) -> None:
    path.parent.mkdir(parents=True, exist_ok=True)
    with whole_file(path) as partial:
        partial.write_bytes(content)


def _hash(content: bytes) -> str:
    return hashlib.sha256(content).hexdigest()
