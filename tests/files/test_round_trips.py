"""A random line, written with any synonyms and units in any format, reads back as itself or is refused."""

import csv
import io
import json
import math
from random import Random

import openpyxl
import pytest
import yaml

from line_files import described
from lineqa.files.lines.line_file import line_file_from
from lineqa.files.units import HOURS
from lineqa.files.vocabulary import words
from lineqa.model.line import Line
from lineqa.model.parts import Machine, Stop

RATE_OF = {"cycle_time": "processing_rate", "mtbf": "failure_rate", "mttr": "repair_rate"}
NOUNS = ("parts", "jars", "tubs", "Dosen")


def random_line(random):
    """An ordinary one, in hours."""
    pace, rows, size = 10 ** random.uniform(-3.5, -1.5), [], random.randint(1, 5)
    for i in range(size):
        mtbf, count = pace * random.uniform(40, 400), random.choice([1, 1, 2])
        rows.append(
            Machine(
                f"m{i}",
                pace * count * random.uniform(0.8, 1.2),
                stops=[Stop(mtbf, mtbf * random.uniform(0.01, 0.2))] * (random.random() < 0.8),
                count=count,
                cycle_cv=random.choice([0, 0.25]),
                scrap=random.choice([0, 0.015]),
                buffer_after=random.choice([0, 3, 1200, math.inf]) if i < size - 1 else 0,
            )
        )
    return Line.of(rows, blocking=random.choice(["before-service", "after-service"]))


def synonym(random, table, key):
    return random.choice([word for word, its in words(table).items() if its == key])


def written(random, line):
    """By heading, each row's number or text."""

    def heading(kind, unit=""):
        name = synonym(random, "headings", kind)
        name = random.choice([name, name.title(), name.replace(" ", "_")])
        return random.choice(["{} ({})", "{} [{}]", "{}_{}"]).format(name, unit) if unit else name

    def times(kind, hours):
        name, as_rate = random.choice(list(HOURS)), random.random() < 0.3
        unit, values = synonym(random, "units", name), [each and each / HOURS[name] for each in hours]
        if as_rate:
            noun = random.choice(NOUNS) if kind == "cycle_time" else "1"
            kind, unit, values = RATE_OF[kind], f"{noun}/{unit}", [each and 1 / each for each in values]
        if random.random() < 0.3:
            return {heading(kind): [each and f"{each!r} {unit}" for each in values]}
        return {heading(kind, unit): values}

    rows, unlimited = line.rows, synonym(random, "values", "unlimited")
    buffers = [unlimited if size == math.inf else size for size in line.buffers]
    side, cells = random.choice([("buffer_after", [*buffers, None]), ("buffer_before", [None, *buffers])])
    table = {
        heading("name"): [row.name for row in rows],
        heading(side): cells,
        heading("count"): [row.count for row in rows],
        heading("cycle_cv"): [row.cycle_cv for row in rows],
        heading("scrap", "%"): [100 * row.scrap for row in rows],
        heading("blocking"): [synonym(random, "values", line.blocking)] * len(rows),
        **times("cycle_time", [row.cycle_time for row in rows]),
        **times("mtbf", [row.stops[0].mtbf if row.stops else None for row in rows]),
        **times("mttr", [row.stops[0].mttr if row.stops else None for row in rows]),
    }
    return dict(random.sample(list(table.items()), len(table)))


def saved(table, form):
    """The file's bytes."""
    rows = [list(table), *zip(*table.values(), strict=True)]
    texts = [["" if cell is None else str(cell) for cell in row] for row in rows]
    machines = {"machines": [dict(zip(table, row, strict=True)) for row in rows[1:]]}
    if form == "xlsx":
        book = openpyxl.Workbook()
        for row in rows:
            book.active.append(row)
        book.save(data := io.BytesIO())
        return data.getvalue()
    if form in ("json", "yaml"):
        return (
            json.dumps(machines) if form == "json" else yaml.safe_dump(machines, sort_keys=False)
        ).encode()
    if form == "md":
        texts.insert(1, ["---"] * len(table))
        return "\n".join(f"| {' | '.join(row)} |" for row in texts).encode()
    if form == "txt":  # as a German Excel saves it
        texts[1:] = [[cell.replace(".", ",", cell[:1].isdigit()) for cell in row] for row in texts[1:]]
    csv.writer(text := io.StringIO(), delimiter={"csv": ",", "tsv": "\t", "txt": ";"}[form]).writerows(texts)
    return text.getvalue().encode("utf-16" if form == "txt" else "utf-8")


@pytest.mark.parametrize("form", ["csv", "tsv", "txt", "md", "xlsx", "yaml", "json"])
def test_a_line_reads_back_as_itself_or_is_refused(form):
    random, read_back, clean = Random(form), 0, 0
    for _ in range(40):
        line = random_line(random)
        table = written(random, line)
        try:
            file = line_file_from(saved(table, form), f".{form}")
        except ValueError:
            continue
        assert described(file.line) == described(line), table
        read_back, clean = read_back + 1, clean + (not file.warnings)
    assert (read_back >= 34, clean >= 28) == (True, True), (read_back, clean)


@pytest.mark.parametrize("seed", range(3))
def test_a_column_that_is_wrong_by_3600_is_never_silent(seed):
    random = Random(seed)
    for _ in range(30):
        line = random_line(random)
        stops = [
            row.stops[0] if row.stops else Stop(100 * row.cycle_time, row.cycle_time) for row in line.rows
        ]
        hours = {
            "cycle time": [row.cycle_time for row in line.rows],
            "MTBF": [stop.mtbf for stop in stops],
            "MTTR": [stop.mttr for stop in stops],
        }
        wrong = random.choice(list(hours))
        table = {f"{key} (h)": values for key, values in hours.items() if key != wrong}
        unit, factor, right = ("s", 1, "hours") if wrong == "MTBF" else ("h", 3600, "seconds")
        table[f"{wrong} ({unit})"] = [factor * each for each in hours[wrong]]
        table["buffer after"] = [1] * (line.machines - 1) + [None]
        assert f"with the {wrong} in {right}" in line_file_from(saved(table, "csv"), ".csv").warnings[0], (
            table
        )
