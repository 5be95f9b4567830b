"""What the rows of a station share: the buffer after it, where that leads, its scrap and its batches."""

import math
import re
from functools import partial
from itertools import groupby
from typing import Any

from lineqa.files.cells import plain, quoted
from lineqa.files.lines.building.quantities import Quantities
from lineqa.files.lines.building.rows import Rows
from lineqa.files.lines.building.values import value_of
from lineqa.files.lines.columns.advice import TOPICS, WANTED
from lineqa.files.lines.columns.headings import BUFFERS
from lineqa.files.lines.columns.sorting import Entry
from lineqa.files.problems import firm, for_each, together
from lineqa.files.vocabulary import key_of

Limits = tuple[int | None, ...]

NO_GROUP = ("no", "false", "none", "n/a", "nein", "keine", "なし")
ROUNDING_OF_YIELD = 0.00051


def stations_of(columns: Quantities) -> list[Rows]:
    runs = groupby(range(columns.machines), lambda i: plain(_group(Rows(columns, [i]))) or i)
    return [Rows(columns, list(numbers)) for _, numbers in runs]


def _group(rows: Rows) -> str:
    text = rows.text("parallel_group")
    if text == "0" and len(rows.numbers) > 1:
        doubt = "rows with the parallel_group 0 were put side by side: leave it empty if they are in series"
        rows.columns.doubts.append((rows.cell("parallel_group"), doubt))
    return "" if plain(text) in NO_GROUP else text


def name_of(columns: Quantities, row: int) -> str:
    names = columns.entries(row, "name")
    return (names[0].cell.text if names else "") or f"M{row + 1}"


def shared_keys(stations: list[Rows], station: Rows) -> dict[str, Any]:
    """All but the buffer and the batch. A default for every row gives the last station no outlet."""
    read, is_last = partial(value_of, station.columns), station is stations[-1]

    def outlet(kind: str) -> Any:
        if is_last and all(entry.cell.is_default for entry in station.given(kind)):
            return None
        return station.agreed(partial(_target, stations, station) if kind == "feeds" else read, kind)

    keys = ("travel_time", "feeds", "per_assembly", "scrap")
    values = together(
        *(partial(outlet, key) for key in keys[:3]),
        lambda: station.agreed(read, "scrap", "yield", margin=ROUNDING_OF_YIELD),
    )
    found = {key: value for key, value in zip(keys, values, strict=True) if value is not None}
    return found | {"parallel_group": _group(station) or None}


def _target(stations: list[Rows], station: Rows, entry: Entry) -> str | None:
    """The name that the model knows it by. The file may use another case, or another column's labels."""
    cell, text = entry.cell, plain(entry.cell.text)
    # Under another heading, a column that does not describe a tree may have been written as a remark.
    refused = firm if plain(entry.column.title) == "feeds" else lambda error: error
    found = _called(stations, cell.text)
    if not found and station is stations[-1] and key_of("values", text) == "end":
        return None
    several = re.split(r"[,;/|+&、]| and | or ", text)
    if not found and sum(bool(_called(stations, re.sub(r"[(:]? ?[\d.]+ ?%\)?", "", x))) for x in several) > 1:
        raise refused(cell.error(f"this names several stations, and {TOPICS['split'].advice}"))
    if len(found) != 1:
        fault = "more than one station has" if found else "no row or group has"
        raise cell.error(f"{fault} the name {quoted(cell.text)}: write {WANTED['feeds']}")
    if found[0].numbers[0] <= station.numbers[0]:
        raise refused(
            cell.error(
                f"{quoted(cell.text)} is no later station, so this makes a loop: list the rows in the order "
                f"of flow. For pallets that go round, write pallets; {TOPICS['rework'].advice}"
            )
        )
    return _group(found[0]) or name_of(station.columns, found[0].numbers[0])


def _called(stations: list[Rows], name: str) -> list[Rows]:
    columns, name = stations[0].columns, name.strip()
    labels = columns.labels() + [column for column, _ in columns.by_kind["parallel_group"]]
    rows = {i for column in labels for i, cell in enumerate(column.cells) if cell.text == name}
    rows = rows or {
        i for column in labels for i, cell in enumerate(column.cells) if plain(cell.text) == plain(name)
    }
    return [each for each in stations if name and not rows.isdisjoint(each.numbers)]


def buffers_of(stations: list[Rows]) -> list[float]:
    """After each station; 0 after the last."""
    columns = stations[0].columns
    kinds = [kind for kind in BUFFERS if columns.has(kind)]
    if not kinds:
        return [0] * len(stations)
    kind = kinds[0]
    inner = stations[1:] if kind == "buffer_before" else stations[:-1]
    if kind == "buffer" and stations[0].cell(kind).blank and not stations[-1].cell(kind).blank:
        inner = inner[1:]  # its side is in doubt, and the first cell may be rightly empty
    sizes = partial(for_each, partial(_size, kind), inner)
    return [*together(partial(_check_side, stations, kinds), sizes)[1], 0]


def _size(kind: str, station: Rows) -> float:
    """A row of a group may leave the buffer to the others with a 0, too."""
    columns = station.columns
    rows = {i: Rows(columns, [i]).agreed(columns.places, kind) for i in station.numbers}
    own = [i for i in rows if any(not entry.cell.is_default for entry in Rows(columns, [i]).given(kind))]
    return Rows(columns, [i for i in own if rows[i]] or own or station.numbers).required(columns.places, kind)


def _check_side(stations: list[Rows], kinds: list[str]) -> None:
    """One column says whether the buffers stand before or after their machines, and has none outside."""
    columns, kind, before = stations[0].columns, kinds[0], kinds[0] == "buffer_before"
    first, last = stations[0].cell(kind), stations[-1].cell(kind)
    if len(kinds) > 1:
        raise stations[0].cell(kinds[1]).error(f"{first.place} gives the buffers too: remove one column")
    if before and columns.has("buffer_min", "buffer_max"):
        raise first.error(
            "limits belong to the buffer after a machine: write buffer_after, and move the sizes up"
        )
    for entry in Rows(columns, range(columns.machines)).given("travel_time", "feeds")[:1] if before else ():
        raise entry.cell.error(
            "this belongs to the buffer after a machine: write buffer_after, and move the sizes up"
        )
    end = stations[0] if before else stations[-1]
    ends = [entry for entry in end.given(kind) if not entry.cell.is_default]
    outer = max(for_each(columns.places, ends), default=0)
    if kind == "buffer" and ends and (outer or first.blank or first.text == last.text):
        raise last.error(
            "these buffers could stand before or after their machines: write buffer_after and leave the last "
            "cell empty, or buffer_before and leave the first one empty"
        )
    if 0 < outer < math.inf:
        where = "before the first" if before else "after the last"
        raise end.cell(kind).error(f"there is no buffer {where} machine: leave this cell empty")


def limits_of(stations: list[Rows], kind: str) -> Limits:
    """In step with a line's buffers, where a station's stands at its last row."""
    found = for_each(lambda station: station.agreed(station.columns.places, kind), stations[:-1])
    places = {
        station.numbers[-1]: int(limit)
        for station, limit in zip(stations, found, strict=False)
        if limit is not None and limit < math.inf
    }
    return tuple(map(places.get, range(stations[0].columns.machines - 1)))
