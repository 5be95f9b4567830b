"""A user's study file, checked and turned into an experiment like the paper's. See docs/studies.md."""

import math
import re
from pathlib import Path

from lineqa import Line
from workflow.toolkit.experiments.configuration import DEFAULTS, check, check_methods
from workflow.toolkit.experiments.lines import NEEDS, rows_and_keys
from workflow.toolkit.experiments.sweep import cases_of, checked_line
from workflow.toolkit.studies import keys
from workflow.toolkit.studies.base_line import base_line
from workflow.toolkit.studies.parameters import MOST_CASES, read_parameter
from workflow.toolkit.studies.parsing import parsed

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
    base, line = base_line(content, path, config)
    study: dict = DEFAULTS | base
    vary: list[dict] = []
    for number, parameter in enumerate(content.get("vary", []), 1):
        try:
            vary.append(read_parameter(parameter, vary, line, study["per_hour"]))
        except ValueError as error:
            raise ValueError(f"vary[{number}]: {error}") from None
    used = [
        name for each in vary for name in (each.get("machine"), each["name"] if "field" in each else None)
    ]
    if idle := [each["name"] for each in vary if each["name"] not in used]:
        raise ValueError(f"vary: {idle[0]!r} changes nothing: give it a 'field'")
    if any("settings" in each for each in vary):
        study["line"] |= rows_and_keys(line, study["machine_names"])
    if "rows" in study["line"] and (
        twice := [each for each in vary if FURTHER_NAMES.fullmatch(each["name"])]
    ):
        raise ValueError(f"vary: another column is called {twice[0]['name']!r}")
    count = math.prod(len(parameter["values"]) for parameter in vary)
    if count > MOST_CASES:
        raise ValueError(f"vary: that is {count:,} cases, and a study may have {MOST_CASES:,}")
    study |= {
        "title": content.get("title", path.stem),
        "files": [path.as_posix(), *study["files"]],
        "vary": vary,
        "parameters": [parameter["name"] for parameter in vary],
        "methods": {
            name: {"memory_limit_gb": MEMORY_LIMIT_GB} | options for name, options in methods.items()
        },
        "measures": _measures(content.get("measures", ["throughput"]), vary, line),
        "seed": content.get("seed", 0),
        "batches": min(content.get("batches", math.ceil(count / CASES_PER_BATCH)), count),
        "threads": content.get("threads", 1),
        "numbered": True,
        "records_refusals": True,
    }
    for case in cases_of(study, slice(CASES_PER_BATCH)):
        checked_line(*case)
    return study


def _measures(measures: list[str], vary: list[dict], line: Line) -> list[str]:
    """A measure that no case can have is a mistake."""
    has = {keys.key_of(parameter) for parameter in vary}
    has |= {key for key in ("interarrival_time", "repair_crew") if getattr(line, key)}
    has |= {"scrap" for row in line.rows if row.scrap or any(stop.scraps_part for stop in row.stops)}
    for measure in measures:
        if measure in NEEDS and not has & set(NEEDS[measure]):
            raise ValueError(f"measures: {measure} needs a line with {' or '.join(NEEDS[measure])}")
    return measures
