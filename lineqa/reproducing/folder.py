"""Laying out the pipeline in a folder, and bringing an older copy up to date without losing an edit."""

import hashlib
import json
from collections.abc import Callable
from contextlib import suppress
from pathlib import Path

from lineqa.files.writing import whole_file

# Each file's hash as it was laid out, which tells an edit from an old version.
MANIFEST = ".lineqa-files.json"
OUTPUTS = ("results/README.md", "results/paper", "results/beyond", "results/benchmarks", "results/studies")
CODE = ("Snakefile", "workflow/")
STUDIES = "config/studies/"  # nothing needs those that are shipped, so once deleted they stay so
EXAMPLE = f"{STUDIES}example_study.yaml"
# Names of 0.2.0, under which the pipeline still reads a file, in preference to its new one.
FORMER_NAMES = {"config/beyond.yaml": "config/studies.yaml", EXAMPLE: "config/example_study.yaml"}


def lay_out(folder: Path, shipped: dict[str, bytes], tell: Callable[[str], object]) -> None:
    """Write what is missing, update or clear away what is unedited, and `tell` what is kept.

    Raises a ValueError, when all that is done, if edited code has to be merged with a newer version.
    """
    _check_ours(folder)
    copy = _Copy(folder)
    copy.save()  # first, so that an interrupted run is recognised
    wanted = _under_names_in_use(shipped, copy)
    for name, content in wanted.items():
        if copy.update(name, content):
            tell(f"Keeping your {name}")
    for name in sorted(copy.known.keys() - wanted.keys()):
        if copy.clear_away(name):
            tell(_no_longer_used(name, (folder / name).read_bytes(), shipped))
    copy.save()
    if unmerged := [name for name in wanted if copy.newer(name).exists()]:
        raise ValueError(
            f"nothing was run, since this version of lineqa changes code that you have edited in {folder}:\n"
            + "".join(f"  {name} is yours, and {name}.new is the new version\n" for name in unmerged)
            + "Make your changes again in each .new file, and move it over yours. Or move yours away, to "
            "take the new version as it is. Then repeat this command."
        )


class _Copy:
    """A folder, and what is `known` to have been laid out in it."""

    def __init__(self, folder: Path) -> None:
        self.folder, self.known = folder, {}
        with suppress(
            FileNotFoundError, ValueError, TypeError
        ):  # then every file that differs counts as edited
            record = dict(json.loads((folder / MANIFEST).read_bytes()))
            inside = [name for name in record if not Path(name).anchor and ".." not in Path(name).parts]
            self.known = {name: record[name] for name in inside}

    def save(self) -> None:
        _write(self.folder / MANIFEST, json.dumps(self.known, indent=0).encode())

    def present(self, name: str) -> str | None:
        path = self.folder / name
        return _hash(path.read_bytes()) if path.exists() else None

    def is_users(self, name: str, content: bytes | None = None) -> bool:
        """Whether the file is there, and is neither as it was laid out nor as it is shipped."""
        return self.present(name) not in (None, self.known.get(name), content is not None and _hash(content))

    def newer(self, name: str) -> Path:
        """Where the new version of edited code waits to be merged."""
        return self.folder / f"{name}.new"

    def update(self, name: str, content: bytes) -> bool:
        """Returns whether the user's version was kept."""
        kept, changed = self.is_users(name, content), self.known.get(name) != _hash(content)
        if name.startswith(CODE):
            if kept and changed:
                _write(self.newer(name), content)
            elif not kept:
                self.newer(name).unlink(missing_ok=True)
        if not kept and self.present(name) != _hash(content):
            _write(self.folder / name, content)
        if not kept or name.startswith(CODE):
            self.known[name] = _hash(content)
        return kept

    def clear_away(self, name: str) -> bool:
        """Remove a file that is no longer shipped, unless it was edited. Returns whether it was kept."""
        if self.is_users(name):
            return True
        if (path := self.folder / name).exists():
            for each in (path, *path.parent.glob(f"__pycache__/{path.stem}.*.pyc")):
                each.unlink()
            for emptied in (path.parent / "__pycache__", path.parent):
                with suppress(OSError):
                    emptied.rmdir()
        if not name.startswith(STUDIES):
            del self.known[name]
        return False


def _check_ours(folder: Path) -> None:
    if (folder / MANIFEST).exists():
        return
    if (folder / "Snakefile").exists():
        raise ValueError(f"{folder} already has a Snakefile: run snakemake there, or choose another folder")
    for name in OUTPUTS:
        if (folder / name).exists():
            raise ValueError(
                f"the pipeline would overwrite {folder / name}: move it, or choose another folder"
            )


def _under_names_in_use(shipped: dict[str, bytes], copy: _Copy) -> dict[str, bytes]:
    """A renamed file keeps its former name if the user has edited it, or has a file of the new name."""
    wanted = dict(shipped)
    for name, former in FORMER_NAMES.items():
        taken = name not in copy.known and copy.is_users(name, shipped[name])
        if copy.is_users(former) or (taken and copy.present(former)):
            wanted[former] = wanted.pop(name)
    for study in (name for name in shipped if name.startswith(STUDIES)):
        names = {study, FORMER_NAMES.get(study, study)}
        if copy.known.keys() & names and not any(map(copy.present, names)):
            del wanted[study]
            copy.known[study] = _hash(shipped[study])
    return wanted


def _no_longer_used(name: str, content: bytes, shipped: dict[str, bytes]) -> str:
    """It has moved to the file that has most of its lines, if any does."""
    lines = set(content.splitlines())
    shared = {other: len(lines.intersection(text.splitlines())) for other, text in shipped.items()}
    shared.pop(name, None)
    heir = max(shared, key=shared.__getitem__)
    advice = f"Make your changes again in {heir}, where it has moved, and delete it"
    return (
        f"Keeping your {name}, but the pipeline no longer uses it, so your changes have no effect. "
        f"{advice if shared[heir] > len(lines) / 3 else 'Make them again in the new files, and delete it'}."
    )


def _write(path: Path, content: bytes) -> None:
    path.parent.mkdir(parents=True, exist_ok=True)
    with whole_file(path) as partial:
        partial.write_bytes(content)


def _hash(content: bytes) -> str:
    return hashlib.sha256(content).hexdigest()
