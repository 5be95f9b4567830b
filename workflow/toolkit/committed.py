"""Whether a rebuild gave the committed numbers. The regression test compares its baseline in the same way."""

import shutil
import subprocess
from collections.abc import Iterable
from contextlib import suppress
from pathlib import Path

import numpy as np
import pandas as pd

from lineqa.reproducing.shipped import COMMITTED, TABLES

RESULTS = Path("results")
OF_THIS_MACHINE = ("*timings*", "exact_methods.*", "hardware.*")  # clock times and round-off
RELATIVE, ABSOLUTE, ABSOLUTE_IN_PERCENT = 1e-6, 1e-6, 1e-4


def tables_in(folder: Path) -> set[Path]:
    """Those that every machine must get alike, by their paths in the folder."""
    found = (path.relative_to(folder) for pattern in TABLES for path in folder.glob(pattern))
    return {path for path in found if not any(map(path.match, OF_THIS_MACHINE))}


def without_times(path: Path) -> pd.DataFrame:
    return pd.read_csv(path, low_memory=False).filter(regex="^(?!seconds)")


def moved_numbers(old_path: Path, new_path: Path) -> list[str]:
    """A phrase for each cell that differs by more than round-off could explain."""
    old, new = without_times(old_path), without_times(new_path)
    if list(old) != list(new):
        return [f"its columns were {', '.join(old)}, and are {', '.join(new)}"]
    if len(old) != len(new):
        return [f"it had {len(old)} rows, and has {len(new)}"]
    moved = []
    for column in old:
        for row in np.flatnonzero(~_agree(old[column], new[column])):
            where = ", ".join(f"{key}={old[key][row]}" for key in old.columns[:3] if key != column)
            moved.append(f"{column} at ({where}) moved from {old[column][row]} to {new[column][row]}")
    return moved


def _agree(old: pd.Series, new: pd.Series) -> np.ndarray:
    if not (old.dtype.kind in "if" and new.dtype.kind in "if"):
        return ((old == new) | (old.isna() & new.isna())).to_numpy()
    absolute = ABSOLUTE_IN_PERCENT if old.name.endswith("percent") else ABSOLUTE
    return np.isclose(new, old, rtol=RELATIVE, atol=1.01 * absolute, equal_nan=True)  # a last digit may turn


class Rebuild:
    """Made before a run, it sets the committed tables aside, since the run overwrites them."""

    def __init__(self) -> None:
        self.committed = Path(COMMITTED)
        self.written = _times_written()
        if in_git := dict(_tables_in_git()):
            shutil.rmtree(self.committed, ignore_errors=True)
            self._set_aside(in_git)
        elif not self.committed.exists():  # a download without git: before its first run, they are in place
            self._set_aside({name: (RESULTS / name).read_bytes() for name in self.written})

    def _set_aside(self, tables: dict[Path, bytes]) -> None:
        self.committed.mkdir(parents=True)
        for name, content in tables.items():
            (self.committed / name).parent.mkdir(parents=True, exist_ok=True)
            (self.committed / name).write_bytes(content)

    def outcome(self) -> str:
        """One line. A table that was not rebuilt proves nothing by matching, so it is not counted."""
        written = _times_written()
        names = sorted(tables_in(self.committed) & written.keys())
        moved = {name: moved_numbers(self.committed / name, RESULTS / name) for name in names}
        if differing := [name for name in names if moved[name]]:
            paths = ", ".join((RESULTS / name).as_posix() for name in differing)
            example = " ".join(moved[differing[0]][0].split())
            return f"The numbers do not match the committed ones in {paths}. In the first, {example}."
        rebuilt = sum(written[name] != self.written.get(name) for name in names)
        if not rebuilt:
            return "This run rebuilt none of the committed tables, so it has no numbers to compare."
        return f"The numbers match the committed ones: {rebuilt} table{'s' * (rebuilt > 1)} rebuilt."


def _times_written() -> dict[Path, int]:
    return {name: (RESULTS / name).stat().st_mtime_ns for name in tables_in(RESULTS)}


def _tables_in_git() -> Iterable[tuple[Path, bytes]]:
    """Of the last commit. None, unless this folder is the top of a clone."""

    def git(*words: str) -> bytes:
        return subprocess.run(["git", *words], capture_output=True, check=True).stdout

    with suppress(OSError, subprocess.CalledProcessError):
        if Path(".git").exists():
            names = git("ls-tree", "-r", "-z", "--name-only", f"HEAD:{RESULTS}").decode().split("\0")
            tables = [name for name in names if name and any(map(Path(name).match, TABLES))]
            return [(Path(name), git("show", f"HEAD:{RESULTS}/{name}")) for name in tables]
    return []
