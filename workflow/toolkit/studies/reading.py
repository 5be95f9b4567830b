"""A user's study file, checked and turned into an experiment like the paper's. See docs/studies.md."""

import math
import re
from collections.abc import Iterator
from pathlib import Path

from lineqa import Line
from lineqa.files.writing import as_text_cell
from workflow.toolkit.experiments.configuration import DEFAULTS, check, check_methods
from workflow.toolkit.experiments.lines import NEEDS
from workflow.toolkit.experiments.sweep import cases_of, checked_line
from workflow.toolkit.studies import keys
from workflow.toolkit.studies.designs import ABOUT_A_CASE, OF_THE_LINE, read_design
from workflow.toolkit.studies.parameters import MOST_CASES
from workflow.toolkit.studies.parsing import parsed
from workflow.toolkit.studies.published import published_in

CASES_PER_BATCH = 250
MEMORY_LIMIT_GB = 8  # not the machine's own, so that every machine refuses the same cases
FURTHER_NAMES = re.compile(rf"({'|'.join(NEEDS)})(_\d+)?")


def read_study(path: Path, config: Path) -> dict:
    """Only its first cases are checked here. All of them can take long, which is left to its `cases` job."""
    content = parsed(path)
    if isinstance(content.get("methods"), dict):
        content["methods"] = {
            name: {} if options is None else options for name, options in content["methods"].items()
        }
    check(content, "study")
    methods = content["methods"]
    methods = {name: {} for name in methods} if isinstance(methods, list) else methods
    check_methods(methods, "methods")

    designs = list(_designs(content, path, config))
    study: dict = DEFAULTS | (_of_listed_cases(content, designs) if "cases" in content else designs[0][0])
    names = [parameter["name"] for parameter in study["vary"]]
    if any("rows" in design["line"] for design, _ in designs) and (
        twice := list(filter(FURTHER_NAMES.fullmatch, names))
    ):
        raise ValueError(f"vary: another column is called {twice[0]!r}")
    count = math.prod(len(parameter["values"]) for parameter in study["vary"])
    if count > MOST_CASES:
        raise ValueError(f"vary: that is {count:,} cases, and a study may have {MOST_CASES:,}")
    measures = _measures(content.get("measures", ["throughput"]), designs)
    study |= {
        "title": content.get("title", path.stem),
        "files": [path.as_posix(), *study["files"]],
        "parameters": names,
        "methods": {
            name: {"memory_limit_gb": MEMORY_LIMIT_GB} | options for name, options in methods.items()
        },
        "measures": measures,
        "published": published_in(
            parsed(path, decimals=True), study["vary"], measures, len(study["machine_names"])
        ),
        "seed": content.get("seed", 0),
        "batches": min(content.get("batches", math.ceil(count / CASES_PER_BATCH)), count),
        "threads": content.get("threads", 1),
        "numbered": True,
        "records_refusals": True,
    }
    for case in cases_of(study, slice(CASES_PER_BATCH)):
        checked_line(*case)
    return study


def _designs(content: dict, path: Path, config: Path) -> Iterator[tuple[dict, Line]]:
    if "cases" not in content:
        yield read_design(content, path, config)
    for number in range(len(content.get("cases", []))):
        try:
            yield read_design(content, path, config, number)
        except ValueError as error:
            raise ValueError(f"cases[{number + 1}]: {error}") from None


def _of_listed_cases(content: dict, designs: list[tuple[dict, Line]]) -> dict:
    """The cases' names are the study's first parameter."""
    cases, read = content["cases"], [design for design, _ in designs]
    names = [as_text_cell(str(case.get("name", f"case {i}"))) for i, case in enumerate(cases, 1)]
    varied = [parameter for parameter in read[0]["vary"] if not parameter["fixed"]]
    if len(set(names)) < len(names):
        raise ValueError(f"cases: two are called {max(names, key=names.count)!r}")
    if any(parameter["name"] == "name" for parameter in varied):
        raise ValueError("vary: the column of the cases is called 'name'")
    if len({design["per_hour"] for design in read}) > 1:
        raise ValueError(
            "cases: some lines have units and others have none, so their results cannot be compared"
        )

    longest = max((design["machine_names"] for design in read), key=len)
    alike = all(longest[: len(design["machine_names"])] == design["machine_names"] for design in read)
    units = {design["output_unit"] for design in read}
    warnings = (
        f"{name}: {each}" for name, design in zip(names, read, strict=True) for each in design["warnings"]
    )
    return read[0] | {
        "listed": [
            {"name": name, "line": each["line"], "vary": each["vary"]}
            for name, each in zip(names, read, strict=True)
        ],
        "cases": [
            (name, {key: value for key, value in case.items() if key not in ABOUT_A_CASE})
            for name, case in zip(names, cases, strict=True)
        ],
        "shared": {key: content[key] for key in OF_THE_LINE if key in content},
        "vary": [{"name": "name", "values": names}, *varied],
        "files": list(dict.fromkeys(file for design in read for file in design["files"])),
        "machine_names": longest if alike else [f"M{i}" for i in range(1, len(longest) + 1)],
        "has_groups": any(design["has_groups"] for design in read),
        "output_unit": units.pop() if len(units) == 1 else "units",
        "notes": list(dict.fromkeys(note for design in read for note in design["notes"])),
        "warnings": list(warnings),
    }


def _measures(measures: list[str], designs: list[tuple[dict, Line]]) -> list[str]:
    """A measure that no case can have is a mistake."""
    has = set()
    for design, line in designs:
        has |= {keys.key_of(parameter) for parameter in design["vary"]}
        has |= {key for key in ("interarrival_time", "repair_crew") if getattr(line, key)}
        has |= {"scrap" for row in line.rows if row.scrap or any(stop.scraps_part for stop in row.stops)}
    for measure in measures:
        if measure in NEEDS and not has & set(NEEDS[measure]):
            raise ValueError(f"measures: {measure} needs a line with {' or '.join(NEEDS[measure])}")
    return measures
