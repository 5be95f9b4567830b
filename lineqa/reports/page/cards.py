"""The top of the page: what the line makes, what holds it back, and what to do first."""

import math
from typing import NamedTuple

from lineqa.improving.judge import SAME
from lineqa.reports.drawing.ranking import gaining
from lineqa.reports.phrases import chance_text, gain_texts, period_text, rate_unit, rounded
from lineqa.reports.verdicts import what_limits
from lineqa.reports.what_if_words import verdict

MOST_NAMED = 3


class Card(NamedTuple):
    """`unit` follows a headline that is a number."""

    label: str
    headline: str
    details: list[str]
    unit: str = ""


def output(report: dict, label: str = "The line makes") -> Card:
    if interval := report["interval"]:
        noise = math.ceil(1e4 * (interval[1] / report["throughput"] - 1)) / 1e4
        details = [f"Simulated, to within {noise:.2%}." if noise else "Simulated."]
    else:
        details = ["An approximation." if report.get("window_spread") is not None else "Solved exactly."]
    if (period := report.get("output_per_period")) and period["demand"] is not None:
        length, odds = period_text(report), chance_text(period)
        details.insert(0, f"The chance of making {period['demand']:,} in {length} is {odds}.")
    return Card(label, rounded(report["throughput"]), details, rate_unit(report))


def limit(line: dict, label: str = "What holds it back") -> Card:
    """Of an evaluation."""
    if line["limited_by"] == "arrivals":
        following = [f"Next would be {_listed(line['next_bottleneck'])}."] if line["next_bottleneck"] else []
        return Card(label, "The arrivals", ["The machines keep up with all the parts that come.", *following])
    if line["limited_by"] == "pallets":
        return Card(label, "Too few pallets", [f"The line has {line['inputs']['pallets']:,}."])
    if conveyors := line["limiting_conveyors"]:
        return Card(label, f"The conveyor after {_listed(conveyors)}", ["No machine gains by being faster."])
    if line["bottleneck"] is None:
        return Card(label, "Not found", [what_limits(line)])
    leaders = _leaders(line)
    unsure = [] if line["gains"]["decided"] else ["The runs were too short to be sure of that."]
    if not leaders:
        return Card(label, "No single machine", ["None gains measurably by being faster alone.", *unsure])
    if len(leaders) == 1:
        machine = leaders[0]
        down = f", and is down for {machine['down']:.0%}" if machine["down"] >= 0.005 else ""
        works = f"It works {machine['working']:.0%} of the time{down}."
        return Card(label, machine["name"], ["Its speed matters most to the output.", works, *unsure])
    names = _listed([machine["name"] for machine in leaders])
    return Card(label, names, ["They tie: each gains about as much by being faster.", *unsure])


def first_step(line: dict) -> Card:
    """Of an evaluation."""
    label, steps = "Do this first", []
    if line["limited_by"] == "arrivals":
        return Card(label, "Bring it more work", ["A faster line would make no more."])
    for machine in _leaders(line):
        steps.append((f"Make {machine['name']} {line['gains']['speed_up']:.0%} faster", machine))
    steps += [
        (f"Add a place after {buffer['after']}", buffer) for buffer in line["buffers"] if buffer["best"]
    ]
    if (more := line["more_pallets"]) and more["gain"] > max(more["gain_half_width"], SAME):
        steps.append((f"Use {more['pallets']:,} pallets", more))
    kinds = "speeds, buffers and pallets" if line["more_pallets"] else "speeds and buffers"
    tried = f"Only {kinds} were tried; “lineqa improve” ranks more kinds of action."
    if not steps:
        return Card(label, "No small change stands out", ["None of those tried helps measurably.", tried])
    words, item = max(steps, key=lambda step: step[1]["gain"])
    return Card(label, words, [_gives(item, line["throughput"], line), tried])


def best_action(report: dict) -> Card:
    return _best_of(report["actions"], report, "Do this first", "No single action helps")


def best_scenario(report: dict) -> Card:
    return _best_of(report["scenarios"][1:], report, "The best choice", "No change raises the output")


def _best_of(items: list[dict], report: dict, label: str, if_none: str) -> Card:
    if not gaining(items):
        return Card(label, if_none, [verdict(report)])
    first = max(gaining(items), key=lambda item: (item["best"], item["gain"]))
    details = [_gives(first, report["throughput"], report)]
    if ties := sum(item["best"] and item is not first for item in items):
        details.append(f"{f'{ties} others do' if ties > 1 else 'One other does'} about as well.")
    return Card(label, first["name"], details)


def best_buffers(report: dict) -> Card:
    """With fewer places than at present, the best may make less."""
    label, proof = "The best buffers", "Proven best." if report["proven"] else "The best that was found."
    ends = [(station["name"], station["rows"][-1]) for station in report["stations"][:-1]]
    changes = [(name, row) for name, row in ends if report["buffers"][row] != report["present_buffers"][row]]
    if not changes:
        return Card(label, "Keep them as they are", [proof])
    name, row = changes[0]
    words = f"Resize {len(changes)} buffers, to {report['total']:,} places in all"
    if len(changes) == 1:
        words = f"Make the buffer after {name} hold {report['buffers'][row]:,}"
    gives = [] if report["gain"] is None else [_gives(report, report["present_throughput"], report)]
    return Card(label, words, [*gives, proof])


def _listed(names: list[str]) -> str:
    if len(names) > MOST_NAMED:
        return f"{', '.join(names[:MOST_NAMED])} and {len(names) - MOST_NAMED} more"
    return f"{', '.join(names[:-1])} and {names[-1]}" if len(names) > 1 else names[0]


def _leaders(line: dict) -> list[dict]:
    return sorted((machine for machine in line["machines"] if machine["best"]), key=lambda m: -m["gain"])


def _gives(item: dict, basis: float, report: dict) -> str:
    if abs(item["gain"]) <= max(item["gain_half_width"], SAME):
        return "The output stays as it is, as far as can be measured."
    amount = f"{rounded(abs(item['gain']) * basis, 2)} {'more' if item['gain'] >= 0 else 'fewer'}"
    share = gain_texts([item])[0].replace(" ", "\N{NO-BREAK SPACE}")
    return f"{amount} {rate_unit(report)} ({share})."
