"""The reference line as a file, and ways to change it."""

import io
import re
import zipfile
from dataclasses import asdict, replace

import numpy as np
import openpyxl

from gallery import THREE_MACHINES
from lineqa.model.line import LINE_KEYS, RATES

YAML = """title: Line 3
machines:
  - &saw {name: no, cycle_time: 36 s, mtbf_h: 0.2, mttr: 0:01:12, buffer_after: 2}
  - {name: lathe, Parts per hour: 120, mtbf_h: 5e-1, mttr: 6 min, buffer_after: 4}
  - {<<: *saw, name: washer, cycle_time: 40 s, mtbf_h: 1, mttr: 3 min, buffer_after: null}
"""
HEADINGS = "Machine,Cycle time (s),MTBF (h),MTTR (min),Buffer after\n"
CLEAN = HEADINGS + "saw,36,0.2,1.2,2\nlathe,30,0.5,6,4\nwasher,40,1,3,\n"


def columns(**changes):
    """The clean file, with columns dropped (None) or added."""
    rows = [row.split(",") for row in CLEAN.splitlines()]
    table = {heading: cells for heading, *cells in zip(*rows, strict=True)}
    for heading, cells in changes.items():
        if cells is None:
            del table[next(name for name in table if name.lower().startswith(heading))]
        else:
            table[heading] = cells.split(",")
    return "\n".join(
        ",".join(row) for row in zip(*([name, *cells] for name, cells in table.items()), strict=True)
    )


def workbook(*changes, sheets=1, edit=None):
    """Each change is (cell, value) or (cell, value, format); or a range to merge. `edit` gets the sheet."""
    book = openpyxl.Workbook()
    for sheet in [book.active, *(book.create_sheet() for _ in range(sheets - 1))]:
        for row in CLEAN.splitlines():
            sheet.append([float(cell) if cell[:1].isdigit() else cell or None for cell in row.split(",")])
    for change in changes:
        if isinstance(change, str):
            book.active.merge_cells(change)
            continue
        book.active[change[0]] = change[1]
        if len(change) == 3:
            book.active[change[0]].number_format = change[2]
    if edit:
        edit(book.active)
    book.save(data := io.BytesIO())
    return data.getvalue()


def assert_reference(file, per_hour=True, warned=False):
    assert bool(file.warnings) == warned, file.warnings
    assert file.per_hour == per_hour
    assert file.line.buffers == THREE_MACHINES.buffers
    for name in RATES:
        expected = np.multiply(getattr(THREE_MACHINES, name), 100 if per_hour else 1)
        np.testing.assert_allclose(getattr(file.line, name), expected, rtol=1e-6)


def described(line):
    """As text, to nine digits. A row that feeds a group may name any of its members."""
    rows = [asdict(replace(row, feeds=None)) for row in line.rows]
    text = repr([rows, line.stations, [getattr(line, key) for key in LINE_KEYS]])
    return re.sub(r"\d+\.\d+(e-\d+)?", lambda number: f"{float(number[0]):.8g}", text)


def rewritten(data, *changes, **new_parts):
    """A workbook with each (old, new) replaced in its XML, to say what openpyxl would not write."""
    archive = zipfile.ZipFile(io.BytesIO(data))
    parts = {name: archive.read(name).decode() for name in archive.namelist()}
    for old, new in changes:
        assert any(re.search(old, text) for text in parts.values()), old
        parts = {name: re.sub(old, new, text) for name, text in parts.items()}
    with zipfile.ZipFile(result := io.BytesIO(), "w") as archive:
        for name, text in (parts | new_parts).items():
            archive.writestr(name, text)
    return result.getvalue()
