"""What limits a line, and what would help, in words."""

from collections.abc import Sequence

from lineqa.improving.judge import SAME
from lineqa.reports.phrases import gain_texts

MOST_TIED = 3  # to name more buffers as the best would say nothing


def what_limits(report: dict) -> str:
    gains = report["gains"]
    if report["limited_by"] == "arrivals":
        return f"Arrivals limit the line, not a machine: it keeps up with them. {_next_limit(report)}"
    if conveyors := report["limiting_conveyors"]:
        return (
            f"No machine gains by being faster: the conveyor after {' or '.join(conveyors)} limits the line."
        )
    if not gains["method"]:
        return f"The bottleneck was not found: {gains['reason']}."
    names = _leaders(report["bottleneck"], report)
    if report["limited_by"] == "pallets":
        machines = f" Of the machines, {names} gains most by being faster." if names else ""
        return f"Pallets limit the line, more than any machine: {_more_pallets(report)}.{machines}"
    if names:
        undecided = len(report["bottleneck"]) > 1 and not gains["decided"]
        return f"Bottleneck: {names}." + " Longer runs might tell them apart." * undecided
    if not gains["decided"]:
        return "Bottleneck: undecided. The effort allowed did not show a gain for any single machine."
    return "Bottleneck: none stands out: no single machine gains measurably by being faster."


def what_else_helps(report: dict) -> list[str]:
    sentences, best = [], report["next_place_after"] or []
    if len(best) > MOST_TIED:
        sentences.append("No buffer stands out as the best for one more place.")
    elif best:
        sentences.append(f"One more place helps most after {_leaders(best, report)}.")
    elif any(buffer["gain"] is not None for buffer in report["buffers"]):
        sentences.append("One more place does not help measurably in any buffer.")
    if (more := report["more_pallets"]) and report["limited_by"] != "pallets":
        helps = abs(more["gain"]) > max(more["gain_half_width"], SAME)
        sentences.append(
            f"Pallets: {_more_pallets(report)}." if helps else "More pallets do not help measurably."
        )
    return sentences


def _next_limit(report: dict) -> str:
    if names := report["next_bottleneck"]:
        return f"If parts never lacked, the bottleneck would be {' or '.join(names)}."
    busy, name = max(
        (machine["working"] + machine["down"], machine["name"]) for machine in report["machines"]
    )
    return f"The busiest is {name}, which works or is down {busy:.0%} of the time."


def _more_pallets(report: dict) -> str:
    more = report["more_pallets"]
    return f"{more['pallets']} in place of {report['inputs']['pallets']} would give {gain_texts([more])[0]}"


def _leaders(names: Sequence[str], report: dict) -> str:
    tie = "a tie" if report["gains"]["method"] == "exact" else "a tie within simulation noise"
    return f"{', '.join(names[:-1])} or {names[-1]} ({tie})" if len(names) > 1 else "".join(names)
