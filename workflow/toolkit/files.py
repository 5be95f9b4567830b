"""Reading tables, and writing results whole or not at all."""

import logging
from collections.abc import Iterable
from pathlib import Path

import pandas as pd

from lineqa.files.writing import whole_file

log = logging.getLogger(__name__)
# A case may be called 007, or N/A.
AS_WRITTEN: dict = {"dtype": {"name": str}, "keep_default_na": False, "na_values": [""]}


def write_text(text: str, path: str) -> None:
    with whole_file(path) as partial:
        partial.write_text(text, encoding="utf-8", newline="\n")
    log.info("Wrote %s: %d lines", path, text.count("\n"))


def write_table(table: pd.DataFrame, path: str) -> None:
    """Final results keep eight digits, so that round-off does not change their bytes; work files keep all."""
    digits = None if "work" in Path(path).parts else "%.8g"
    write_text(table.to_csv(index=False, float_format=digits, lineterminator="\n"), path)


def read_table(paths: str | Iterable[str]) -> pd.DataFrame:
    """One table, or several under each other."""
    paths = [paths] if isinstance(paths, str) else list(paths)
    table = pd.concat(
        [pd.read_csv(path, low_memory=False, **AS_WRITTEN) for path in paths],
        ignore_index=True,
    )
    log.info("Read %s: %d rows", ", ".join(paths), len(table))
    return table.copy()  # in one piece: pandas warns when a column is added to a table of many
