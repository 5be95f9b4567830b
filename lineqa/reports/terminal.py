"""Reports for people. Markup is off throughout, so a machine's name is only ever text."""

import math
import threading
from collections.abc import Iterable, Iterator, Sequence
from contextlib import contextmanager

from rich import box
from rich.console import Console
from rich.progress import Progress as Bar
from rich.progress import TimeElapsedColumn
from rich.table import Table

from lineqa.improving.judge import SAME
from lineqa.reports.answers import SHARES
from lineqa.runtime.resources import Progress
from lineqa.simulation.costs import PRECISION

SECONDS_WITHOUT_BAR = 0.5
MOST_TIES_SHOWN = 3
VAGUE = 0.05


@contextmanager
def progress_bar(title: str) -> Iterator[Progress]:
    """It appears only on a terminal, and only if the work takes a while."""
    console = Console(stderr=True)
    columns = *Bar.get_default_columns()[:3], TimeElapsedColumn()
    bar = Bar(*columns, console=console, transient=True, disable=not console.file.isatty())
    task = bar.add_task(title, total=1)
    # By a timer, since compiling takes a while and reports no progress.
    appearing = threading.Timer(SECONDS_WITHOUT_BAR, bar.start)
    appearing.start()
    try:
        yield lambda share: bar.update(task, completed=share)
    finally:
        appearing.cancel()
        appearing.join()
        if bar.live.is_started:
            bar.stop()


def figure(value: float, digits: int = 5) -> str:
    """With that many significant digits, and no exponent."""
    return f"{value:.{max(digits - 1 - math.floor(math.log10(abs(value) or 1)), 0)}f}"


def rate_unit(report: dict) -> str:
    return "parts per hour" if report["time_unit"] else "parts per unit of time"


def throughput(report: dict) -> str:
    number = figure(report["throughput"])
    if report["interval"]:
        noise = figure(report["interval"][1] - report["throughput"], 2)
        number = f"{report['throughput']:.{len(noise.partition('.')[2])}f} ± {noise}"
    return f"{number} {rate_unit(report)}"


def print_evaluation(report: dict) -> None:
    console, gains = _console(), report["gains"]
    hours = report["time_in_line"]
    scale, unit = (1, "h") if hours >= 2 else (60, "min") if hours >= 1 / 30 else (3600, "s")
    in_line = (
        f"{figure(hours * scale, 3)} {unit}" if report["time_unit"] else f"{figure(hours, 3)} units of time"
    )
    console.print(f"Throughput       {throughput(report)}", style="bold")
    _print_warnings(console, report)
    console.print(f"Method           {_quality(report)}")
    if report["interval"] and (reached := report["interval"][1] / report["throughput"] - 1) > PRECISION:
        narrower = max(reached / 2, PRECISION)
        console.print(f"                 To narrow it, give --precision {narrower:.1g} and no --horizon.")
    console.print(
        f"Work in process  {figure(report['work_in_process'], 3)} parts{_if_vague(report, 'work_in_process')}"
    )
    console.print(f"Time in line     {in_line}{_if_vague(report, 'time_in_line')}")

    faster = f"{gains['speed_up']:.0%} faster" if gains["method"] else "faster"
    rows = [[m["name"], *(f"{m[share]:z.1%}" for share in SHARES)] for m in report["machines"]]
    console.print(
        _table(["Machine", *map(str.title, SHARES), f"Gain if {faster}"], rows, _gains(report["machines"]))
    )
    if report["buffers"]:
        rows = [[b["after"], str(b["places"]), f"{b['content']:z.2f}"] for b in report["buffers"]]
        console.print(
            _table(
                ["Buffer after", "Places", "Mean content", "Gain from a place"],
                rows,
                _gains(report["buffers"]),
            )
        )

    if not gains["method"]:
        console.print(f"The bottleneck was not found: {gains['reason']}.")
    else:
        tie = "a tie" if gains["method"] == "exact" else "a tie within simulation noise"
        none = "none stands out: no single machine gains measurably by being faster"
        console.print(f"Bottleneck: {_best(report['bottleneck'], tie) or none}.", style="bold")
        if places := _best(report["next_place_after"], tie):
            console.print(f"One more place helps most after {places}.", style="bold")
        elif report["buffers"]:
            console.print("One more place does not help measurably in any buffer.", style="bold")
        how = "exact" if gains["method"] == "exact" else "simulated on common random numbers (95% intervals)"
        console.print(f"The gains in throughput are {how}.")
    _print_assumptions(console, report)


def print_allocation(report: dict) -> None:
    console = _console()
    goal = f"split of {report['total']} places"
    if report["target"] is not None:
        goal = f"buffers to reach {report['target']:g}, with {report['total']} places"
    verdict = "proven best" if report["proven"] else "the best found, not proven"
    console.print(
        f"Best {goal}: {_listed(report['buffers']) or 'there are no buffers'} ({verdict})", style="bold"
    )
    console.print(f"Throughput  {throughput(report)} ({report['method']})")
    _print_warnings(console, report)
    if report["gain"] is None:
        console.print("Gain        not known: the present buffers are too long to evaluate")
    else:
        present = (
            f"{sum(report['present_buffers'])} places, which give {figure(report['present_throughput'])}"
        )
        console.print(f"Gain        {_gains([report])[0]} over the present {present}")
    sizes = list(zip(report["names"], report["present_buffers"], report["buffers"], strict=False))
    rows = [[name, str(old), str(new)] for name, old, new in sizes]
    changes = [f"{new - old:+d}" if new != old else "" for _, old, new in sizes]
    console.print(_table(["Buffer after", "Present", "Best", "Change"], rows, changes))
    console.print(f"Search: {report['details']}.")
    if ties := report["ties"]:
        more = f"; and {len(ties) - MOST_TIES_SHOWN} more" if len(ties) > MOST_TIES_SHOWN else ""
        tie = "Tied" if report["method"] == "exact" else "Tied within simulation noise"
        console.print(f"{tie}: {'; '.join(map(_listed, ties[:MOST_TIES_SHOWN]))}{more}.")
    if not report["curve"]:
        console.print("--plot FILE draws throughput against total places.")
    _print_assumptions(console, report)


def _console() -> Console:
    console = Console(markup=False, emoji=False, highlight=False, soft_wrap=True)
    if not console.is_terminal:
        console.width = 200  # no name is folded in a file or a pipe
    return console


def _if_vague(report: dict, measure: str) -> str:
    share = report["half_widths"][measure] / report[measure] if report["half_widths"] else 0
    return f" ± {share:.0%}" if share > VAGUE else ""


def _quality(report: dict) -> str:
    method = report["method"]
    if report["interval"]:
        runs = report["details"].replace("time units", "hours") if report["time_unit"] else report["details"]
        return f"{method}; ± is a 95% interval from {runs}"
    if report["residual"] is not None:
        return f"{method}, with a residual of {report['residual']:.0e} ({report['details']})"
    return (
        f"{method}, an approximation with no bound on its error. After {report['iterations']} iterations its "
        f"windows differ by {100 * report['window_spread']:.2g}%"
    )


def _gains(items: Sequence[dict]) -> list[str]:
    """With enough decimals to show two digits of the largest, up to five."""
    largest = max(abs(item["gain"] or 0) for item in items)
    decimals = min(max(-1 - math.floor(math.log10(largest)), 2), 5) if largest > SAME else 2
    texts = []
    for item in items:
        gain, noise = item["gain"], item["gain_half_width"]
        rounded_up = math.ceil((noise or 0) * 10 ** (decimals + 2)) / 10 ** (decimals + 2)
        texts.append(
            "" if gain is None else f"{gain:+z.{decimals}%}" + f" ± {rounded_up:.{decimals}%}" * bool(noise)
        )
    return texts


def _best(names: Sequence[str], tie: str) -> str:
    return f"{', '.join(names[:-1])} or {names[-1]} ({tie})" if len(names) > 1 else "".join(names)


def _listed(sizes: Iterable[int]) -> str:
    return ", ".join(map(str, sizes))


def _table(headings: list[str], rows: list[list[str]], last_column: list[str]) -> Table:
    table = Table(box=box.SIMPLE_HEAD)
    for i, heading in enumerate(headings):
        table.add_column(heading, justify="right" if i else "left", overflow="fold")
    for row, last in zip(rows, last_column, strict=True):
        table.add_row(*row, last)
    return table


def _print_warnings(console: Console, report: dict) -> None:
    for sentence in report["warnings"]:
        console.print(f"Warning: {sentence}", style="yellow")


def _print_assumptions(console: Console, report: dict) -> None:
    console.print("\nAssumptions", style="bold")
    for sentence in report["assumptions"]:
        console.print(f"- {sentence}")
    if report["ignored"]:
        console.print(f"- Ignored in the file: {', '.join(report['ignored'])}.")
