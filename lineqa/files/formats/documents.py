"""YAML and JSON as nodes that know where they stand. Values stay text, since YAML would make 90 of 1:30."""

import json
import re

import yaml

_SURROGATES = re.compile(r"(?<!\\)\\ud[89ab]..\\ud[c-f]..", re.IGNORECASE)


def yaml_root(text: str) -> yaml.Node | None:
    try:
        return yaml.compose(text, yaml.SafeLoader)
    except yaml.YAMLError as error:
        mark = getattr(error, "problem_mark", None)
        where = f"line {mark.line + 1}, column {mark.column + 1}: " if mark else ""
        raise ValueError(f"{where}this is not valid YAML: {getattr(error, 'problem', error)}") from None


def json_root(text: str) -> yaml.Node | None:
    """JSON is YAML, but for tabs and for the pairs of escapes that stand for rare characters."""
    try:
        json.loads(text)
    except json.JSONDecodeError as error:
        raise ValueError(
            f"line {error.lineno}, column {error.colno}: this is not valid JSON: {error.msg}"
        ) from None
    return yaml_root(_SURROGATES.sub(lambda pair: json.loads(f'"{pair[0]}"'), text.replace("\t", " ")))
