"""Which YAML files are studies, and how they are parsed."""

import re
from contextlib import suppress
from decimal import Decimal
from pathlib import Path
from typing import Any

import yaml

from lineqa.files.formats.text import decoded

MAIN_KEYS = ("line", "vary", "methods", "measures")


class _Loader(yaml.SafeLoader):
    """Plain YAML lets a key replace an earlier one, and reads 010 as 8, 1:30 as 90 and 1e-3 as text."""

    def construct_mapping(self, node: yaml.MappingNode, deep: bool = False) -> dict:
        keys = [key.value for key, _ in node.value]
        for i, (key, _) in enumerate(node.value):
            if key.value in keys[:i]:
                raise ValueError(f"line {key.start_mark.line + 1}: {key.value!r} is given twice")
        return super().construct_mapping(node, deep)

    def construct_decimal(self, node: yaml.ScalarNode) -> object:
        for kind in (int, float):
            with suppress(ValueError):
                return kind(node.value)
        return node.value


_FLOAT, _INT = "tag:yaml.org,2002:float", "tag:yaml.org,2002:int"
_Loader.add_implicit_resolver(_FLOAT, re.compile(r"\d+\.?\d*([eE][-+]?\d+)?$"), list("0123456789"))
_Loader.add_constructor(_FLOAT, _Loader.construct_decimal)
_Loader.add_constructor(_INT, _Loader.construct_decimal)


class _DecimalLoader(_Loader):
    """It keeps the digits of a number as they were written."""


_DecimalLoader.add_constructor(_FLOAT, lambda _, node: _decimal(node.value))


def _decimal(text: str) -> Decimal | str:
    with suppress(ArithmeticError):
        return Decimal(text)
    return text


def is_study(path: Path) -> bool:
    """Whether one of a study's main keys stands at its top level. Other files are none of our business."""
    try:
        data = path.read_bytes()
    except OSError:  # it may be one, and its job will say what is wrong
        return not path.is_dir()
    try:
        content = yaml.safe_load(data)
        keys = list(map(str, content)) if isinstance(content, dict) else []
    except (yaml.YAMLError, ValueError):
        keys = re.findall(r"^(\w+) *:", data.decode("latin-1"), re.MULTILINE)
    return any(key.lower() in MAIN_KEYS for key in keys)


def text_of(path: Path, *keys: str | int) -> str:
    """The value under these keys as written, at its own line and column, so that messages point to it."""
    text = decoded(path.read_bytes(), None)[0]
    node: Any = yaml.compose(text, _Loader)
    for key in keys:
        if isinstance(key, int):
            node = node.value[key]
        else:
            _Loader("").flatten_mapping(node)  # the key may come from another mapping, by <<
            node = {name.value: value for name, value in node.value}[key]
    start = node.start_mark
    return "\n" * start.line + " " * start.column + text[start.index : node.end_mark.index]


def parsed(path: Path, decimals: bool = False) -> dict:
    try:
        return yaml.load(decoded(path.read_bytes(), None)[0], _DecimalLoader if decimals else _Loader)
    except yaml.YAMLError as error:
        raise ValueError(str(error)) from None
