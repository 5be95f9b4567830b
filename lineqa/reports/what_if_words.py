"""The answers of `compare` and `improve` in words and tables, which the terminal and the page share."""

import math
from collections.abc import Callable, Sequence

from lineqa.reports.phrases import NO_UNIT, VAGUE, duration, figure, gain_texts, per_time, rate_unit
from lineqa.reports.tables import Table
from lineqa.reports.verdicts import what_limits

MOST_ACTIONS, MOST_NAMES = 10, 3


def verdict(report: dict) -> str:
    """What to do first, or which scenario is best."""
    if "scenarios" in report:
        return " ".join([_of_scenarios(report), *_lead_time_change(report)])
    if best := [action for action in report["actions"] if action["best"]]:
        tie = f" {_tie(best[1:])}" if len(best) > 1 else ""
        return f"Do this first: {best[0]['name']}, for {_gain_in_words(best[0], report)}.{tie}"
    if report["line"]["limited_by"] == "arrivals":
        return "No action raises the output, since the line already passes on all that arrives."
    if not report["actions"]:
        return "No action of the kinds asked for is open on this line."
    return "No single action gains measurably."


def limit(report: dict) -> str:
    return what_limits(report["line"])


def scenario_table(report: dict) -> Table:
    first, *others = scenarios = report["scenarios"]

    def measure(key: str, show: Callable[[float], str], missing: str = "grows") -> Callable[[dict], str]:
        def text(scenario: dict) -> str:
            if (value := scenario[key]) is None:
                return missing if key != "lead_time" or scenario["has_arrivals"] else ""
            noise = (scenario["half_widths"] or {}).get(key) or 0
            return show(value) + (f" ± {noise / value:.0%}" if noise > VAGUE * value > 0 else "")

        return text

    def time(value: float) -> str:
        return duration(value, report).removesuffix(NO_UNIT)

    decimals = _decimals(others, first["throughput"])
    columns = {
        "Scenario": [scenario["name"] for scenario in scenarios],
        rate_unit(report).capitalize(): [f"{scenario['throughput']:.{decimals}f}" for scenario in scenarios],
        "Gain": ["", *_gains(others)],
        "Work in process": list(map(measure("work_in_process", lambda parts: figure(parts, 3)), scenarios)),
        "Time in line": list(map(measure("time_in_line", time), scenarios)),
        "Lead time": list(map(measure("lead_time", time), scenarios)),
        "Bottleneck": list(map(_bottleneck, scenarios)),
    }
    return _table("Scenarios", {heading: texts for heading, texts in columns.items() if any(texts)})


def action_table(report: dict, most: int = MOST_ACTIONS) -> Table:
    shown = _shown(report["actions"], most)
    columns = {
        "Action": [action["name"] for action in shown],
        rate_unit(report).capitalize(): _extras(shown, report),
        "Gain": _gains(shown),
        "To try it": [action["set"] for action in shown],
    }
    return _table("Actions, each on its own", columns)


def other_actions(report: dict, most: int = MOST_ACTIONS) -> list[str]:
    """Of those that the table leaves out."""
    shown = _shown(report["actions"], most)
    others = [action for action in report["actions"] if action not in shown]
    gaining = sum(action["gain"] > 0 and not action["within_noise"] for action in others)
    losing = sum(action["gain"] < 0 and not action["within_noise"] for action in others)
    counts = {
        "gain less than these": gaining,
        "make no measurable difference": len(others) - gaining - losing,
        "lower the output": losing,
    }
    parts = [f"{words}: {count}" for words, count in counts.items() if count]
    subject = "Other actions" if shown else "Actions"
    return [f"{subject} that {'; that '.join(parts)}."] * bool(parts) + list(report["left_out"])


def sequence_table(report: dict) -> Table:
    steps = report["sequence"]
    columns = {
        "In sequence": [f"{number}. {step['name']}" for number, step in enumerate(steps, 1)],
        "Adds": gain_texts([{"gain": step["step_gain"], "gain_half_width": 0} for step in steps]),
        "Gain so far": gain_texts(steps),
        rate_unit(report).capitalize(): [figure(step["throughput"], 4) for step in steps],
    }
    return _table("The best few, each taken after those before it", columns)


def pallet_table(report: dict) -> Table:
    present = report["inputs"]["pallets"]
    rows = [
        [
            f"{point['pallets']}{' (present)' * (point['pallets'] == present)}",
            figure(point["throughput"], 3),
            "grows" if point["time_in_line"] is None else duration(point["time_in_line"], report),
        ]
        for point in report["pallet_curve"] or ()
    ]
    return Table("The number of pallets", ["Pallets", rate_unit(report).capitalize(), "Time in line"], rows)


def how_found(items: Sequence[dict]) -> str:
    methods = {item["method"] for item in items}
    if methods == {"exact"}:
        return "The gains are exact."
    some = "Gains with a ±" if "exact" in methods else "The gains"
    others = " The others are exact." * ("exact" in methods)
    return f"{some} are simulated on common random numbers, with 95% intervals.{others}"


def _shown(actions: Sequence[dict], most: int) -> list[dict]:
    """Actions that gain nothing are shown only if none does."""
    gaining = [action for action in actions if action["gain"] > 0 and not action["within_noise"]]
    return (gaining or [action for action in actions if action["gain_half_width"]])[:most]


def _of_scenarios(report: dict) -> str:
    first, *others = report["scenarios"]
    top = max(others, key=lambda scenario: (scenario["best"], scenario["gain"]))
    if top["best"]:
        tied = [scenario for scenario in others if scenario["best"] and scenario is not top]
        lead = f"{top['name']} is best: it gives" if len(others) > 1 else f"{top['name']} gives"
        return f"{lead} {_gain_in_words(top, report)}.{f' {_tie(tied)}' if tied else ''}"
    if len(others) > 1:
        return f"No scenario makes measurably more than {first['name']}."
    if not top["within_noise"]:
        return f"{top['name']} gives {_gain_in_words(top, report)}."
    if top["gain_half_width"]:
        gain = gain_texts([top], most_decimals=2)[0]
        return f"{top['name']} makes no measurable difference to the output: {gain} is within the noise."
    return f"{top['name']} makes no difference to the output."


def _lead_time_change(report: dict) -> list[str]:
    """Of the scenario with the shortest. A line that keeps up with its arrivals has little else to gain."""

    def noise(scenario: dict) -> float:
        return (scenario["half_widths"] or {}).get("lead_time") or 0

    first, *others = report["scenarios"]
    timed = [scenario for scenario in others if scenario["lead_time"] is not None]
    if first["lead_time"] is None or not timed:
        return []
    best = min(timed, key=lambda scenario: scenario["lead_time"])
    change = best["lead_time"] - first["lead_time"]
    before, after = (duration(scenario["lead_time"], report) for scenario in (first, best))
    if before == after or abs(change) <= math.hypot(noise(first), noise(best)):
        return []
    subject = f"With {best['name']}, lead time" if len(others) > 1 else "Lead time"
    return [f"{subject} {'falls' if change < 0 else 'rises'} from {before.removesuffix(NO_UNIT)} to {after}."]


def _gain_in_words(item: dict, report: dict) -> str:
    amount = f"{figure(abs(item['extra']), 3)} {'more' if item['gain'] > 0 else 'fewer'}"
    return f"{amount} {report['output_unit']} {per_time(report)} ({gain_texts([item])[0]})"


def _tie(others: Sequence[dict]) -> str:
    more = f"; and {len(others) - 2} more" if len(others) > 2 else ""
    how = "As good" if others[0]["method"] == "exact" else "As good, within the noise"
    return f"{how}: {'; '.join(other['name'] for other in others[:2])}{more}."


def _gains(items: Sequence[dict]) -> list[str]:
    return [
        text + " (within the noise)" * (item["within_noise"] and item["gain_half_width"] > 0)
        for text, item in zip(gain_texts(items), items, strict=True)
    ]


def _extras(items: Sequence[dict], report: dict) -> list[str]:
    decimals = _decimals(items, report["throughput"])
    widths = (math.ceil(item["extra_half_width"] * 10**decimals) / 10**decimals for item in items)
    return [
        f"{item['extra']:+z.{decimals}f}" + f" ± {width:.{decimals}f}" * bool(width)
        for item, width in zip(items, widths, strict=True)
    ]


def _decimals(items: Sequence[dict], throughput: float) -> int:
    """Those of five digits of the throughput, or up to two more if the largest gain needs them to show."""
    largest = max((abs(item["gain"]) for item in items if not item["within_noise"]), default=1)
    return len(figure(throughput, 5 + (largest < 1e-3) + (largest < 1e-4)).partition(".")[2])


def _bottleneck(scenario: dict) -> str:
    if scenario["limited_by"] != "machines":
        return scenario["limited_by"]
    if conveyors := scenario["limiting_conveyors"]:
        return f"conveyor after {conveyors[0]}" if len(conveyors) == 1 else f"{len(conveyors)} conveyors"
    names, decided = scenario["bottleneck"] or [], scenario["bottleneck_decided"]
    if not names:
        return "none stands out" if decided else "undecided"
    text = " or ".join(names) if len(names) <= MOST_NAMES else f"one of {len(names)}"
    return text if decided else f"undecided: {text}"


def _table(title: str, columns: dict[str, list[str]]) -> Table:
    return Table(title, list(columns), [list(row) for row in zip(*columns.values(), strict=True)])
