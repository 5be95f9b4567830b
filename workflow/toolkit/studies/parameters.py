"""One parameter of a study, checked, with its name and the values that it takes."""

import re
from decimal import Decimal

from lineqa import Line
from lineqa.model.result import MEASURES
from workflow.toolkit.experiments.configuration import suggestion
from workflow.toolkit.experiments.lines import LISTS
from workflow.toolkit.studies import keys

MOST_CASES = 200_000
OF_THE_WHOLE_LINE = ("blocking", "machines", "rate_factor.family", "rate_factor.strength")
ENDS = ("from", "to", "step")
COLUMNS = (
    r"(case|line|seed|method|solved_by|refused|states|iterations|residual|ci95_.*|half_width_.*|subsystem_.*)"
)
TAKEN_NAMES = re.compile(rf"{COLUMNS}|({'|'.join(MEASURES)})(_\d+)?")


def read_parameter(given: dict, earlier: list[dict], line: Line, per_hour: bool) -> dict:
    parameter, field = dict(given), given.get("field")
    taken = [each["name"] for each in earlier]
    if machine := _machine(given.get("machine"), taken, [row.name for row in line.rows]):
        parameter["machine"] = machine
    values = given["values"]
    by_station = len(line.stations) < line.machines or "unlimited" in values
    if field == "buffers" and by_station and not any(isinstance(value, list) for value in values):
        parameter = {"name": _default_name(field, machine)} | parameter | {"field": "buffer_after"}
    if field == "rate_factor":
        raise ValueError("field: vary rate_factor.strength or rate_factor.family, or list tables as cases")
    if parameter.get("field") in (None, *OF_THE_WHOLE_LINE, *LISTS):
        parameter = _of_lists(parameter, earlier)
    else:
        parameter = keys.with_settings(parameter, line)
        ranged = isinstance(values, dict)
        numbers, parameter["unit"] = keys.without_unit([values[end] for end in ENDS] if ranged else values)
        parameter["values"] = _steps(numbers) if ranged else numbers
        parameter |= keys.in_the_lines_terms(parameter, earlier, line, per_hour)
    if (name := parameter["name"]) in taken or TAKEN_NAMES.fullmatch(name):
        raise ValueError(f"name: another column is called {name!r}")
    keys.check_undoes_nothing(parameter, earlier, line)
    return parameter


def _machine(machine: int | str | None, parameters: list[str], machines: list[str]) -> int | str | None:
    """Its number, or the name of a parameter."""
    if machine in parameters and machine in machines:
        raise ValueError(f"machine: {machine!r} names a machine and a parameter: rename the parameter")
    if not isinstance(machine, str) or machine in parameters:
        return machine
    if machines.count(machine) != 1:
        advice = suggestion(machine, machines + parameters)
        raise ValueError(f"machine: {machine!r} does not name one machine{advice}")
    return machines.index(machine) + 1


def _default_name(field: str | None, machine: int | str | None) -> str | None:
    return field if machine is None or not field else f"{field}_{machine}"


def _of_lists(parameter: dict, earlier: list[dict]) -> dict:
    """One that changes a list of `Line`, or the whole line, or only counts through machines."""
    field, machine = parameter.get("field"), parameter.get("machine")
    if parameter.setdefault("name", _default_name(field, machine)) is None:
        raise ValueError("'field' is a required property")
    counters = {each["name"]: each["values"] for each in earlier}

    def changed_by(each: dict) -> set:
        at = each.get("machine")
        return set(counters[at]) if at in counters else {at} - {None}

    same_field = [each for each in earlier if field and each.get("field") == field]
    if any(machine is None or changed_by(each) & changed_by(parameter) for each in same_field):
        raise ValueError(f"field: this would undo an earlier change of {field}")

    values = parameter["values"] = values_of(parameter)
    if field == "blocking":
        if machine or not all(isinstance(value, str) for value in values):
            raise ValueError("values: write before-service or after-service, which hold for the whole line")
    elif field in OF_THE_WHOLE_LINE:  # the case's line checks the values
        if machine:
            raise ValueError(f"field: {field} holds for the whole line, and takes no machine")
    elif words := [value for value in values if isinstance(value, str | bool | dict)]:
        raise ValueError(f"values: {words[0]!r} is not a number: write one such as 0.25")
    elif not field and not all(isinstance(value, int) for value in values):
        raise ValueError("values: a parameter without a 'field' takes the numbers of machines")
    if any(isinstance(value, list) for value in values):
        parameter["labels"] = [
            f"({', '.join(map(str, v))})" if isinstance(v, list) else f"all {v}" for v in values
        ]
    return parameter


def values_of(parameter: dict) -> list:
    """Of one whose values have no unit."""
    values = parameter["values"]
    return _steps([values[end] for end in ENDS]) if isinstance(values, dict) else values


def _steps(ends: list) -> list[float]:
    """In decimals, so that steps of 0.1 arrive at 0.3."""
    if words := [end for end in ends if isinstance(end, str)]:
        raise ValueError(f"values: {words[0]!r} is not a number: write one such as 0.25")
    first, last, step = (Decimal(str(end)) for end in ends)
    if not all(each.is_finite() for each in (first, last, step)) or not 0 <= last - first < MOST_CASES * step:
        raise ValueError(f"values: write a range that rises, in under {MOST_CASES:,} steps")
    kind = int if first % 1 == step % 1 == 0 else float
    return [kind(first + i * step) for i in range(int((last - first) / step) + 1)]
