"""A line with what varies in it. A study has one of these, or one for each case that it lists."""

from pathlib import Path

from lineqa import Line
from workflow.toolkit.experiments.configuration import check
from workflow.toolkit.experiments.lines import LISTS, line_of, rows_and_keys
from workflow.toolkit.studies.base_line import base_line
from workflow.toolkit.studies.parameters import read_parameter, values_of

OF_THE_LINE = ("line", "blocking", "cycle_cv", "rate_factor")
ABOUT_A_CASE = ("name", "published", "source")


def read_design(content: dict, path: Path, config: Path, listed: int | None = None) -> tuple[dict, Line]:
    """What `base_line` gives, with `vary`. A `listed` case's own settings are parameters of one value."""
    case = {} if listed is None else content["cases"][listed]
    stated = {key: (case if key in case else content).get(key) for key in OF_THE_LINE}
    if stated["line"] is None:
        raise ValueError("give a 'line', here or for the whole study")
    place = ("cases", listed, "line") if "line" in case else ("line",)
    design, line = base_line(
        {key: value for key, value in stated.items() if value is not None}, path, config, place
    )

    fixed = {key: value for key, value in case.items() if key not in (*OF_THE_LINE, *ABOUT_A_CASE)}
    given = {key: {"field": key, "values": [value]} for key, value in fixed.items()}
    given |= {f"vary[{number}]": parameter for number, parameter in enumerate(content.get("vary", []), 1)}
    vary: list[dict] = []
    try:
        # Parameters name machines, so the line first gets all that it may have.
        for where in (where for where, each in given.items() if each.get("field") == "machines"):
            design, line = _at_full_length(design, line, values_of(given[where]))
        for where, parameter in given.items():
            check(parameter, "parameter")
            if _overrules(parameter, case):
                raise ValueError(f"this would undo the case's own {parameter['field']}")
            vary.append(read_parameter(parameter, vary, line, design["per_hour"]) | {"fixed": where in fixed})
    except ValueError as error:
        raise ValueError(f"{where}: {error}") from None

    used = {each.get("machine") for each in vary}
    if idle := [each["name"] for each in vary if "field" not in each and each["name"] not in used]:
        raise ValueError(f"vary: {idle[0]!r} changes nothing: give it a 'field'")
    if any("settings" in each for each in vary):
        design["line"] |= rows_and_keys(line, design["machine_names"])
    return design | {"vary": vary}, line


def _overrules(parameter: dict, case: dict) -> bool:
    key, _, part = parameter.get("field", "").partition(".")
    return (
        key in OF_THE_LINE and key in case and "machine" not in parameter and (not part or part in case[key])
    )


def _at_full_length(design: dict, line: Line, lengths: list) -> tuple[dict, Line]:
    """To the greatest length: cut short, or with copies of its last machine and its last buffer."""
    if not all(type(length) is int and length >= 1 for length in lengths):
        raise ValueError("values: a number of machines is a whole number, 1 or more")
    if line.extras:
        raise ValueError(
            f"the number of machines can vary only in a plain line, and this has {line.extras[0]}"
        )
    longest = max(lengths)
    more = max(longest - line.machines, 0)
    if more and not line.buffers:
        raise ValueError("give the line two machines, so that it has a buffer to repeat")
    fields, names = design["line"], design["machine_names"]
    fields = fields | {
        name: (fields[name] + fields[name][-1:] * more)[: longest - (name == "buffers")] for name in LISTS
    }
    names = names[:longest] + [f"M{number}" for number in range(len(names) + 1, longest + 1)]
    plain = line_of({key: value for key, value in fields.items() if key != "rate_factor"})
    named = line_of({"blocking": plain.blocking} | rows_and_keys(plain, names))
    return design | {"line": fields, "machine_names": names}, named
