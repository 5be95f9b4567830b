"""Compare a results folder with the committed baseline, or make it the baseline.

python tests/regression.py results
python tests/regression.py --accept results
"""

import argparse
import re
import shutil
import sys
from pathlib import Path

import numpy as np
import pandas as pd

BASELINE = Path(__file__).parent / "baseline"
TIMINGS = re.compile("^seconds")
RELATIVE, ABSOLUTE = 1e-6, 1e-7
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
    found = (path.relative_to(folder) for path in Path(folder).glob("*/*.csv"))
    return {path for path in found if path.parts[0] not in ("work", "benchmarks") and path.stem != "hardware"}


def agree(old, new):
    if not (old.dtype.kind in "if" and new.dtype.kind in "if"):
        return (old == new) | (old.isna() & new.isna())
    if old.name in ROUND_OFF_COLUMNS:
        ratio = new.clip(lower=ROUND_OFF_FLOOR) / old.clip(lower=ROUND_OFF_FLOOR)
        return ratio.between(1 / ROUND_OFF_FACTOR, ROUND_OFF_FACTOR) | (old.isna() & new.isna())
    return np.isclose(new, old, rtol=RELATIVE, atol=ABSOLUTE, equal_nan=True)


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


def accept(results):
    tables = {name: comparable(results / name) for name in tables_in(results)}
    if not tables:
        sys.exit(f"{results} holds no tables")
    shutil.rmtree(BASELINE, ignore_errors=True)
    for name, table in tables.items():
        (BASELINE / name).parent.mkdir(parents=True, exist_ok=True)
        table.to_csv(BASELINE / name, index=False)


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--accept", action="store_true")
    parser.add_argument("results", type=Path)
    arguments = parser.parse_args()
    if arguments.accept:
        accept(arguments.results)
    else:
        sys.exit("\n".join(differences(arguments.results)) or 0)
