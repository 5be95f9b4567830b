"""The comparison of a results folder with the committed baseline. Run this file to make a new baseline."""

import shutil
import sys
import tempfile
from pathlib import Path

from scratch import ROOT, fresh_clone, snakemake

sys.path.append(str(ROOT))  # pytest does this, but running the file does not
from workflow.toolkit.committed import moved_numbers, tables_in, without_times

BASELINE = Path(__file__).parent / "baseline"


def differences(results, baseline=BASELINE):
    """A line for each number that moved."""
    expected, found = tables_in(baseline), tables_in(results)
    moved = [f"{name}: missing" for name in sorted(expected - found)]
    moved += [f"{name}: not in the baseline" for name in sorted(found - expected)]
    for name in sorted(expected & found):
        moved += [f"{name}: {each}" for each in moved_numbers(baseline / name, results / name)]
    return moved


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as scratch:
        snakemake(fresh_clone(Path(scratch)))
        results = Path(scratch, "results")
        shutil.rmtree(BASELINE, ignore_errors=True)
        for name in tables_in(results):
            (BASELINE / name).parent.mkdir(parents=True, exist_ok=True)
            without_times(results / name).to_csv(BASELINE / name, index=False)
