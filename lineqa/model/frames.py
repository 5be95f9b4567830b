"""Answers as pandas' tables. It takes a while to import, so only those who ask for one wait for it."""

from collections.abc import Mapping, Sequence
from typing import TYPE_CHECKING

if TYPE_CHECKING:
    import pandas as pd


def frame(columns: Mapping[str, Sequence], **attrs: object) -> "pd.DataFrame":
    import pandas as pd

    table = pd.DataFrame(columns)
    table.attrs.update(attrs)
    return table
