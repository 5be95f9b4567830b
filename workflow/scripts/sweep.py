"""An experiment's cases: every combination of its varied parameters, as a table."""

import itertools
import json
from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np
import pandas as pd

from files import read_table
from lineqa import Line


@dataclass(frozen=True)
class Case:
    labels: dict[str, float]
    line: Line
    seed: int


def case_table(base: dict[str, list], vary: list[dict], seed: int) -> pd.DataFrame:
    rows = []
    for number, choices in enumerate(itertools.product(*(enumerate(each["values"], 1) for each in vary))):
        fields, labels = dict(base), {}
        for parameter, (position, value) in zip(vary, choices, strict=True):
            fields[parameter["field"]] = _varied(fields[parameter["field"]], parameter, value)
            labels[parameter["name"]] = position if isinstance(value, list) else value
        try:
            Line(**fields)  # type: ignore[arg-type]
        except ValueError as error:
            raise ValueError(f"case {labels}: {error}") from None
        case_seed = int(np.random.SeedSequence([seed, number]).generate_state(1)[0])
        rows.append({**labels, "line": json.dumps(fields), "seed": case_seed})
    return pd.DataFrame(rows)


def _varied(entries: list, parameter: dict, value: float | list) -> list:
    """A list replaces the field. A number replaces one machine's entry, or else every entry."""
    machine = parameter.get("machine")
    if machine is None:
        return value if isinstance(value, list) else [value] * len(entries)
    if machine > len(entries):
        raise ValueError(f"{parameter['name']}: {parameter['field']} has no entry for machine {machine}")
    return [*entries[: machine - 1], value, *entries[machine:]]


def read_cases(path: str) -> Iterator[Case]:
    for row in read_table(path).to_dict("records"):
        line, seed = Line(**json.loads(row.pop("line"))), row.pop("seed")
        yield Case(row, line, seed)
