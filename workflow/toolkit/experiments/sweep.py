"""An experiment's cases: every combination of its varied parameters, or random lines, as a table."""

import itertools
import json
from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np
import pandas as pd

from lineqa import Line
from workflow.toolkit.experiments.lines import line_of
from workflow.toolkit.files import read_table


@dataclass(frozen=True)
class Case:
    labels: dict[str, float]
    line: Line
    seed: int


Labelled = Iterator[tuple[dict, dict]]  # each case's labels, and the fields of its Line
ALL = slice(None)


def cases_of(experiment: dict, share: slice = ALL) -> Labelled:
    if experiment.get("random"):
        return _part(random_lines(experiment["random"], experiment["seed"]), share)
    if listed := experiment.get("listed"):
        every = (
            ({"name": case["name"], **labels}, fields)
            for case in listed
            for labels, fields in combinations(case["line"], case["vary"])
        )
        cases = _part(every, share)
    else:
        cases = combinations(experiment["line"], experiment["vary"], share)
    if experiment.get("numbered"):
        numbered = zip(_part(itertools.count(1), share), cases, strict=False)
        return (({"case": number, **labels}, fields) for number, (labels, fields) in numbered)
    return cases


def checked_line(labels: dict, fields: dict) -> Line:
    try:
        return line_of(fields)
    except ValueError as error:
        raise ValueError(f"case {labels}: {error}") from None


def case_table(cases: Labelled, seed: int) -> pd.DataFrame:
    rows = []
    for number, (labels, fields) in enumerate(cases):
        checked_line(labels, fields)
        case_seed = int(np.random.SeedSequence([seed, number]).generate_state(1)[0])
        rows.append({**labels, "line": json.dumps(fields), "seed": case_seed})
    return pd.DataFrame(rows)


def combinations(base: dict, vary: list[dict], share: slice = ALL) -> Labelled:
    defaults: dict = {"blocking": None, "cycle_cv": [1] * len(base["processing_rates"])}
    for choices in _part(itertools.product(*(enumerate(each["values"]) for each in vary)), share):
        fields = dict(base)
        labels: dict = {}
        for parameter, (position, value) in zip(vary, choices, strict=True):
            if "settings" in parameter:
                names = setting_names(parameter, labels.get(parameter.get("machine")))
                fields["settings"] = fields.get("settings", {}) | dict.fromkeys(names, value)
            elif (field := parameter.get("field", "")).startswith("rate_factor."):
                fields["rate_factor"] = fields.get("rate_factor", {}) | {field.partition(".")[2]: value}
            elif field == "machines":
                fields[field] = value
            elif field:
                fields[field] = _varied((defaults | fields)[field], parameter, value, labels)
            label = position + 1 if isinstance(value, list) else value
            if not parameter.get("fixed"):
                labels[parameter["name"]] = parameter["labels"][position] if "labels" in parameter else label
        yield labels, fields


def setting_names(parameter: dict, number: int | None) -> list[str]:
    """`number` is the row's, if an earlier parameter chooses it. Its 0 keeps it apart from a row's name."""
    row = f"0{number}." if isinstance(parameter.get("machine"), str) else ""
    return [row + name for name in parameter["settings"]]


def random_lines(families: list[dict], seed: int) -> Labelled:
    """Repair times are log-uniform, in cycles of their machine. All else is uniform."""
    random, numbers = np.random.default_rng(seed), itertools.count(1)
    for family in families:
        for _ in range(family["count"]):
            machines = int(random.integers(family["machines"][0], family["machines"][1] + 1))
            low, high = np.transpose(
                [family["processing_rates"], family["availability"], np.log(family["repair_cycles"])]
            )
            processing, availability, log_cycles = random.uniform(low, high, (machines, 3)).T
            repair = processing / np.exp(log_cycles)
            rates = np.round([processing, repair * (1 / availability - 1), repair], 10).tolist()
            buffers = random.integers(family["buffers"][0], family["buffers"][1] + 1, machines - 1).tolist()
            fields = dict(zip(("processing_rates", "failure_rates", "repair_rates"), rates, strict=True))
            fields["buffers"] = buffers
            if "blocking" in family:
                fields["blocking"] = family["blocking"]
            if "cycle_cv" in family:
                fields["cycle_cv"] = [family["cycle_cv"]] * machines
            yield {"case": next(numbers), **family["labels"], "machines": machines}, fields


def _varied(entries: list, parameter: dict, value: float | list | str, labels: dict) -> list | str:
    """A list or a word replaces the field. A number replaces one machine's entry, or else every entry."""
    machine = parameter.get("machine")
    if machine is None:
        return value if isinstance(value, list | str) else [value] * len(entries)
    machine = labels.get(machine, machine)  # it may be the name of an earlier parameter
    if machine not in range(1, len(entries) + 1):
        raise ValueError(f"{parameter['name']}: {parameter['field']} has no entry for machine {machine}")
    return [value if number == machine else entry for number, entry in enumerate(entries, 1)]


def share_of(batch: int, batches: int) -> slice:
    """Batches take the cases in turn, so that each gets its share of the slow ones."""
    return slice(batch - 1, None, batches)


def _part(items: Iterator, share: slice) -> Iterator:
    return itertools.islice(items, share.start, share.stop, share.step)


def read_cases(path: str, batch: int = 1, batches: int = 1) -> Iterator[Case]:
    for row in read_table(path)[share_of(batch, batches)].to_dict("records"):
        line, seed = line_of(json.loads(row.pop("line"))), row.pop("seed")
        yield Case(row, line, seed)
