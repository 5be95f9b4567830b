"""The comparison of a results folder with the committed baseline. Run this file to make a new baseline."""

import re
import shutil
import tempfile
from pathlib import Path

import numpy as np
import pandas as pd

from scratch import fresh_clone, snakemake

BASELINE = Path(__file__).parent / "baseline"
TIMINGS = re.compile("^seconds")
RELATIVE, ABSOLUTE, ABSOLUTE_IN_PERCENT = 1e-6, 1e-6, 1e-4
# Round-off differs between processors. It must stay within a factor of 100, or under 1e-13.
ROUND_OFF_COLUMNS = {"largest_error", "residual"}
ROUND_OFF_FACTOR, ROUND_OFF_FLOOR = 100, 1e-13


def comparable(path):
    """A table without its timings, and without the verdicts that rest on them or on round-off."""
    table = pd.read_csv(path)
    if "machine_dependent" in table:
        table = table[~table.machine_dependent].reset_index(drop=True)
    return table.drop(columns=[name for name in table if TIMINGS.match(name)])


def tables_in(folder):
    paths = [*Path(folder).glob("*/*.csv"), *Path(folder).glob("studies/example_study/*.csv")]
    found = (path.relative_to(folder) for path in paths)
    return {path for path in found if path.parts[0] not in ("work", "benchmarks") and path.stem != "hardware"}


def agree(old, new):
    if not (old.dtype.kind in "if" and new.dtype.kind in "if"):
        return (old == new) | (old.isna() & new.isna())
    if old.name in ROUND_OFF_COLUMNS:
        ratio = new.clip(lower=ROUND_OFF_FLOOR) / old.clip(lower=ROUND_OFF_FLOOR)
        return ratio.between(1 / ROUND_OFF_FACTOR, ROUND_OFF_FACTOR) | (old.isna() & new.isna())
    return np.isclose(
        new,
        old,
        rtol=RELATIVE,
        atol=ABSOLUTE_IN_PERCENT if old.name.endswith("percent") else ABSOLUTE,
        equal_nan=True,
    )


def differences(results, baseline=BASELINE):
    """A line for each number that moved."""
    expected, found = tables_in(baseline), tables_in(results)
    moved = [f"{name}: missing" for name in sorted(expected - found)]
    moved += [f"{name}: not in the baseline" for name in sorted(found - expected)]
    for name in sorted(expected & found):
        old, new = comparable(baseline / name), comparable(results / name)
        if list(old) != list(new) or len(old) != len(new):
            moved.append(f"{name}: was {len(old)} rows of {list(old)}, is {len(new)} rows of {list(new)}")
            continue
        for column in old:
            for row in np.flatnonzero(~agree(old[column], new[column])):
                where = ", ".join(f"{key}={old[key][row]}" for key in old.columns[:3] if key != column)
                moved.append(
                    f"{name}: {column} at ({where}) moved from {old[column][row]} to {new[column][row]}"
                )
    return moved


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as scratch:
        snakemake(fresh_clone(Path(scratch)))
        results = Path(scratch, "results")
        shutil.rmtree(BASELINE, ignore_errors=True)
        for name in tables_in(results):
            (BASELINE / name).parent.mkdir(parents=True, exist_ok=True)
            comparable(results / name).to_csv(BASELINE / name, index=False)
