"""The check of the config against its schema, with messages that name the key at fault."""

import difflib
from collections.abc import Callable
from functools import cache
from pathlib import Path

import jsonschema
import yaml
from snakemake.exceptions import WorkflowError

from lineqa.methods import METHODS, checked_options
from lineqa.model.validation import one_of

SCHEMA = Path(__file__).parents[2] / "schemas/config.schema.yaml"
DEFAULTS = {"seed": 0, "batches": 1, "timed": False, "threads": 2, "records_refusals": False, "methods": {}}
FOR_EVERY_METHOD = ("seed_offset", "memory_limit_gb")


@cache
def schema() -> dict:
    return yaml.safe_load(SCHEMA.read_bytes())


def beyond_config(warn: Callable[[str], object]) -> str:
    """The file of the experiments beyond the paper. One that still has its name of 0.2.0 stays in force."""
    present, former = "config/beyond.yaml", "config/studies.yaml"
    if not Path(former).exists():
        return present
    warn(f"{former} is read in place of {present}, which is its new name. Rename it when you like.")
    return former


def checked_experiments(config: dict) -> dict[str, dict]:
    """The paper's and the benchmarks' experiments, with their defaults filled in."""
    try:
        check(config)
        experiments = {name: DEFAULTS | experiment for name, experiment in config["experiments"].items()}
        for name, experiment in experiments.items():
            check_methods(experiment["methods"], f"experiments.{name}.methods")
    except ValueError as error:
        raise WorkflowError(f"config: {error}") from None
    return experiments


def check(document: object, definition: str | None = None) -> None:
    """Against the whole schema, or one of its definitions."""
    part = {"$defs": schema()["$defs"], "$ref": f"#/$defs/{definition}"} if definition else schema()
    # A misspelt key also makes the right one missing. Its own message says more.
    errors = jsonschema.Draft202012Validator(part).iter_errors(document)
    error = min(errors, key=lambda each: each.validator != "additionalProperties", default=None)
    if error is None:
        return
    where = "".join(f"[{key + 1}]" if isinstance(key, int) else f".{key}" for key in error.absolute_path)
    advice = ""
    if error.validator == "additionalProperties":
        known = list(error.schema["properties"])
        advice = suggestion(next(key for key in error.instance if key not in known), known)
    elif error.validator == "type" and error.validator_value == "array":
        advice = ". Write a list, in square brackets"
    elif error.validator == "type" and isinstance(error.instance, bool):
        advice = ". If it is a word such as yes or no, put it in quotes"
    raise ValueError(f"{where[1:] or 'top level'}: {error.message[:300]}{advice}")


def check_methods(methods: dict[str, dict], where: str) -> None:
    for method, options in methods.items():
        try:
            own = {name: value for name, value in options.items() if name not in FOR_EVERY_METHOD}
            checked_options(one_of(tuple(METHODS), method, "method"), **own)
        except ValueError as error:
            raise ValueError(f"{where}.{method}: {error}") from None


def suggestion(word: object, known: list[str]) -> str:
    close = difflib.get_close_matches(str(word), known, n=1)
    return f". Did you mean {close[0]!r}?" if close else f". Choose from {', '.join(known)}"
