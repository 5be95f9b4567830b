"""An answer's numbers in words, which the terminal, the plots and the page share."""

import math
from collections.abc import Callable, Sequence
from functools import partial

from lineqa.improving.judge import SAME

SHARES = ("working", "down", "starved", "blocked")
PERCENTILES = ("p05", "p50", "p95")
NO_UNIT = " units of time"
MOST_WARNINGS = 5
VAGUE = 0.05  # a measure is shown with its interval if that is wider than this share of it


def figure(value: float, digits: int = 5) -> str:
    """With that many significant digits, and no exponent."""
    return f"{value:.{max(digits - 1 - math.floor(math.log10(abs(value) or 1)), 0)}f}"


def trimmed(value: float) -> str:
    """As a person would have written it."""
    text = figure(value)
    return text.rstrip("0").rstrip(".") if "." in text else text


def rounded(value: float, digits: int = 4) -> str:
    """For a glance, with commas between the thousands."""
    return f"{value:,.{len(figure(value, digits).partition('.')[2])}f}"


def time_scale(hours: float) -> tuple[int, str]:
    return (1, "h") if hours >= 2 else (60, "min") if hours >= 1 / 30 else (3600, "s")


def duration(time: float, report: dict, as_given: bool = False, beside: float = math.inf) -> str:
    """In a unit that suits it, or the shorter time `beside` it.

    A result has three digits, and an input all of its own.
    """
    scale, unit = time_scale(min(time, beside))
    if time * scale >= 1000:
        scale, unit = time_scale(time)
    if not report["time_unit"]:
        return trimmed(time) if as_given else figure(time, 3) + NO_UNIT
    return f"{trimmed(time * scale) if as_given else figure(time * scale, 3)} {unit}"


def per_time(report: dict) -> str:
    return "per hour" if report["time_unit"] else "per unit of time"


def rate_unit(report: dict) -> str:
    return f"{report['output_unit']} {per_time(report)}"


def throughput(report: dict) -> str:
    number = figure(report["throughput"])
    # Runs in which nothing is left to chance agree to the last digit.
    if (
        report["interval"]
        and (half := report["interval"][1] - report["throughput"]) > SAME * report["throughput"]
    ):
        noise = figure(half, 2)
        number = f"{report['throughput']:.{len(noise.partition('.')[2])}f} ± {noise}"
    return f"{number} {rate_unit(report)}"


def rounded_throughput(report: dict) -> str:
    """For a glance. Its interval is rounded up to the digits shown."""
    number = rounded(report["throughput"])
    if report["interval"]:
        decimals = len(number.partition(".")[2])
        noise = math.ceil((report["interval"][1] - report["throughput"]) * 10**decimals) / 10**decimals
        number += f" ± {noise:,.{decimals}f}" * (noise > 0)
    return f"{number} {rate_unit(report)}"


def measure_texts(report: dict) -> list[tuple[str, str]]:
    """Those of an evaluation's measures that the line has, each with a label."""

    def parts(number: float) -> str:
        return f"{figure(number, 3)} parts"

    time = partial(duration, report=report)
    measures: dict[str, tuple[str, Callable[[float], str]]] = {
        "work_in_process": ("Work in process", parts),
        "time_in_line": ("Time in line", time),
        "queue": ("Queue", lambda number: f"{number:.2f} parts"),
        "lead_time": ("Lead time", time),
        "crew_load": ("Crew's load", lambda share: f"{share:.1%} of its time"),
    }
    texts = []
    for key, (label, show) in measures.items():
        if (value := report[key]) is not None:
            noise = (report["half_widths"] or {}).get(key) or 0
            text = show(value) + (f" ± {noise / value:.0%}" if noise > VAGUE * value > 0 else "")
            if times := report.get(f"{key}_percentiles"):
                low, median, high = (show(times[share]).removesuffix(NO_UNIT) for share in PERCENTILES)
                if low != high:
                    text += f" on average; the median is {median}, and nine in ten take {low} to {high}"
                elif low != show(value).removesuffix(NO_UNIT):
                    text += f" on average; at least nine in ten take {low}"
            texts.append((label, text))
    return texts


def period_sentences(report: dict) -> list[str]:
    """On the output in a period, if one was asked about."""
    if not (output := report.get("output_per_period")):
        return []
    period = period_text(report)
    mean, sd, unit = figure(output["mean"], 3), figure(output["sd"], 2), report["output_unit"]
    low, median, high = (f"{output[share]:.0f}" for share in PERCENTILES)
    spread = f"Nine such periods in ten give {low} to {high}, and the median is {median}."
    if low == high:
        spread = f"At least nine such periods in ten give exactly {low}."
    sentences = [
        f"In {period} the line makes {mean} {unit} on average, with a standard deviation of {sd}. {spread}"
    ]
    if output["demand"] is not None:
        sentences.append(f"The chance of {output['demand']} or more is {chance_text(output)}.")
    return sentences


def period_text(report: dict) -> str:
    period = duration(report["output_per_period"]["period"], report, as_given=True)
    return period if report["time_unit"] else f"a period of {period}"


def chance_text(output: dict) -> str:
    """Runs cannot show that a thing is certain."""
    chance, noise = output["chance"], math.ceil(1000 * output["chance_half_width"]) / 1000
    if noise and round(chance, 3) in (0, 1):
        return f"over {chance - noise:.1%}" if chance > 0.5 else f"under {chance + noise:.1%}"
    return f"{chance:.1%} ± {noise:.1%}"


def gain_texts(items: Sequence[dict], most_decimals: int = 5) -> list[str]:
    """With enough decimals to show two digits of the largest."""
    largest = max((abs(item["gain"] or 0) for item in items), default=0)
    decimals = min(max(-1 - math.floor(math.log10(largest)), 2), most_decimals) if largest > SAME else 2
    texts = []
    for item in items:
        gain, noise = item["gain"], item["gain_half_width"]
        rounded_up = math.ceil((noise or 0) * 10 ** (decimals + 2)) / 10 ** (decimals + 2)
        texts.append(
            "" if gain is None else f"{gain:+z.{decimals}%}" + f" ± {rounded_up:.{decimals}%}" * bool(noise)
        )
    return texts


def gravest(warnings: Sequence[str]) -> tuple[Sequence[str], Sequence[str]]:
    """Those to show, which come first, and those to count. To count a single one would save nothing."""
    shown = MOST_WARNINGS if len(warnings) > MOST_WARNINGS + 1 else len(warnings)
    return warnings[:shown], warnings[shown:]
