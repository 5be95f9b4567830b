"""A user's study file, checked and turned into an experiment like the paper's. See docs/studies.md."""

import math
import re
from decimal import Decimal
from pathlib import Path

from lineqa import Line
from lineqa.files.line_file import read_line_file
from lineqa.model.result import MEASURES
from workflow.toolkit.experiments.configuration import DEFAULTS, check, check_methods, suggestion
from workflow.toolkit.experiments.sweep import cases_of, checked_line
from workflow.toolkit.studies.parsing import parsed

MOST_CASES, CASES_PER_BATCH = 200_000, 250
MEMORY_LIMIT_GB = 8  # not the machine's own, so that every machine refuses the same cases
COLUMNS = (
    r"(case|line|seed|method|solved_by|refused|states|iterations|residual|ci95_.*|half_width_.*|subsystem_.*)"
)
TAKEN_NAMES = re.compile(rf"{COLUMNS}|({'|'.join(MEASURES)})(_\d+)?")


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
    study: dict = DEFAULTS | _base(content, [path.parent, config, Path()])
    vary: list[dict] = []
    for number, parameter in enumerate(content.get("vary", []), 1):
        try:
            vary.append(_parameter(parameter, vary, study["machine_names"]))
        except ValueError as error:
            raise ValueError(f"vary[{number}]: {error}") from None
    used = [
        name for each in vary for name in (each.get("machine"), each["name"] if "field" in each else None)
    ]
    if idle := [each["name"] for each in vary if each["name"] not in used]:
        raise ValueError(f"vary: {idle[0]!r} changes nothing: give it a 'field'")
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
        "measures": content.get("measures", ["throughput"]),
        "seed": content.get("seed", 0),
        "batches": min(content.get("batches", math.ceil(count / CASES_PER_BATCH)), count),
        "threads": content.get("threads", 1),
        "numbered": True,
        "records_refusals": True,
    }
    for case in cases_of(study, slice(CASES_PER_BATCH)):
        checked_line(*case)
    return study


def _base(content: dict, folders: list[Path]) -> dict:
    """A line file is looked for in each of the folders."""
    fields, names, per_hour, notes, warnings, files = content["line"], None, False, [], [], []
    if isinstance(fields, str):
        source = next((each / fields for each in folders if (each / fields).exists()), folders[1] / fields)
        file, files = read_line_file(source), [source.as_posix()]
        fields = {
            name: list(value) if isinstance(value, tuple) else value
            for name, value in vars(file.line).items()
        }
        fields = {name: value for name, value in fields.items() if value is not None}
        names, per_hour, notes = list(file.names), file.per_hour, list(file.assumptions)
        warnings = list(file.warnings)
        notes += [f"Ignored in the line file: {', '.join(file.ignored)}."] if file.ignored else []
    machines = len(fields["processing_rates"])
    fields = (
        {"blocking": Line.blocking}
        | fields
        | {key: content[key] for key in ("blocking", "cycle_cv") if key in content}
    )
    if not isinstance(cvs := fields.get("cycle_cv", 1), list):
        fields["cycle_cv"] = [cvs] * machines
    try:
        Line(**fields)
    except ValueError as error:
        raise ValueError(f"line: {error}") from None
    names = names or [f"M{number}" for number in range(1, machines + 1)]
    return {
        "files": files,
        "line": fields,
        "machine_names": names,
        "per_hour": per_hour,
        "notes": notes,
        "warnings": warnings,
    }


def _parameter(given: dict, earlier: list[dict], machines: list[str]) -> dict:
    parameter, field, machine = dict(given), given.get("field"), given.get("machine")
    taken = [each["name"] for each in earlier]
    if machine in taken and machine in machines:
        raise ValueError(f"machine: {machine!r} names a machine and a parameter: rename the parameter")
    if isinstance(machine, str) and machine not in taken:
        if machines.count(machine) != 1:
            advice = suggestion(machine, machines + taken)
            raise ValueError(f"machine: {machine!r} does not name one machine{advice}")
        parameter["machine"] = machine = machines.index(machine) + 1
    name = parameter.setdefault("name", field if machine is None or not field else f"{field}_{machine}")
    if name is None:
        raise ValueError("'field' is a required property")
    if name in taken or TAKEN_NAMES.fullmatch(name):
        raise ValueError(f"name: another column is called {name!r}")

    def changed_by(each: dict) -> set:
        at = each.get("machine")
        return set(earlier[taken.index(at)]["values"]) if at in taken else {at} - {None}

    same_field = [each for each in earlier if field and each.get("field") == field]
    if any(machine is None or changed_by(each) & changed_by(parameter) for each in same_field):
        raise ValueError(f"field: this would undo an earlier change of {field}")

    values = parameter["values"] = (
        _steps(given["values"]) if isinstance(given["values"], dict) else given["values"]
    )
    if field == "blocking":
        if machine or not all(isinstance(value, str) for value in values):
            raise ValueError("values: write before-service or after-service, which hold for the whole line")
    elif words := [value for value in values if isinstance(value, str)]:
        raise ValueError(f"values: {words[0]!r} is not a number: write one such as 0.25")
    elif not field and not all(isinstance(value, int) for value in values):
        raise ValueError("values: a parameter without a 'field' takes the numbers of machines")
    if any(isinstance(value, list) for value in values):
        parameter["labels"] = [
            f"({', '.join(map(str, v))})" if isinstance(v, list) else f"all {v}" for v in values
        ]
    return parameter


def _steps(ends: dict) -> list[float]:
    """In decimals, so that steps of 0.1 arrive at 0.3."""
    first, last, step = (Decimal(str(ends[key])) for key in ("from", "to", "step"))
    if not all(each.is_finite() for each in (first, last, step)) or not 0 <= last - first < MOST_CASES * step:
        raise ValueError(f"values: write a range that rises, in under {MOST_CASES:,} steps")
    kind = int if first % 1 == step % 1 == 0 else float
    return [kind(first + i * step) for i in range(int((last - first) / step) + 1)]
