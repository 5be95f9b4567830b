"""Reports for people. Markup is off throughout, so a machine's name is only ever text."""

import re
import threading
from collections.abc import Iterator, Sequence
from contextlib import contextmanager

import rich.table
from rich import box
from rich.cells import cell_len
from rich.console import Console
from rich.progress import Progress as Bar
from rich.progress import TimeElapsedColumn

from lineqa.reports.phrases import (
    figure,
    gain_texts,
    gravest,
    measure_texts,
    period_sentences,
    throughput,
)
from lineqa.reports.tables import Table, input_tables, places, result_tables
from lineqa.reports.verdicts import what_else_helps, what_limits
from lineqa.runtime.resources import Progress
from lineqa.simulation.costs import PRECISION

SECONDS_WITHOUT_BAR = 0.5
MOST_TIES_SHOWN = 3
GAP = 3  # between a table's columns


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


def console() -> Console:
    screen = Console(markup=False, emoji=False, highlight=False, soft_wrap=True)
    if not screen.is_terminal:
        screen.width = 200  # no name is folded in a file or a pipe
    return screen


def print_evaluation(report: dict) -> None:
    screen, gains = console(), report["gains"]
    screen.print(f"Throughput       {throughput(report)}", style="bold")
    print_under_answer(screen, report)
    screen.print(f"Method           {_quality(report)}")
    if report["interval"] and (reached := report["interval"][1] / report["throughput"] - 1) > PRECISION:
        narrower = max(reached / 2, PRECISION)
        screen.print(f"                 To narrow it, give --precision {narrower:.1g} and no --horizon.")
    for label, text in measure_texts(report):
        screen.print(f"{label:17}{text}")
    if report.get("output_per_period"):
        screen.print()
    for sentence in period_sentences(report):
        screen.print(sentence, style="bold")
    if report.get("spread_details"):
        screen.print(f"The spread is {report['spread_details']}.")
    for table in result_tables(report):
        print_table(screen, table)
    for sentence in (what_limits(report), *what_else_helps(report)):
        screen.print(sentence, style="bold")
    if gains["method"] and report["limited_by"] != "arrivals":
        how = "exact" if gains["method"] == "exact" else "simulated on common random numbers (95% intervals)"
        screen.print(f"The gains in throughput are {how}.")
    print_closing(screen, report)


def print_allocation(report: dict) -> None:
    screen, stations = console(), report["stations"][:-1]

    def by_station(sizes: Sequence[int | None]) -> list[int | None]:
        return [sizes[station["rows"][-1]] for station in stations]

    def listed(sizes: Sequence[int | None]) -> str:
        return ", ".join(map(places, by_station(sizes)))

    goal = f"split of {report['total']} places"
    if report["target"] is not None:
        goal = f"buffers to reach {report['target']:g}, with {report['total']} places"
    verdict = "proven best" if report["proven"] else "the best found, not proven"
    screen.print(
        f"Best {goal}: {listed(report['buffers']) or 'there are no buffers'} ({verdict})", style="bold"
    )
    screen.print(f"Throughput  {throughput(report)} ({report['method']})")
    print_under_answer(screen, report)
    if report["gain"] is None:
        screen.print("Gain        not known: the present buffers are too long to evaluate")
    else:
        total = sum(filter(None, report["present_buffers"]))
        present = f"{total} places, which give {figure(report['present_throughput'])}"
        screen.print(f"Gain        {gain_texts([report])[0]} over the present {present}")
    sizes = zip(stations, by_station(report["present_buffers"]), by_station(report["buffers"]), strict=True)
    rows = [
        [
            station["name"],
            places(old),
            places(new),
            "" if old is None or new is None or old == new else f"{new - old:+d}",
        ]
        for station, old, new in sizes
    ]
    print_table(screen, Table("Buffers", ["Buffer after", "Present", "Best", "Change"], rows))
    screen.print(f"Search: {report['details']}.")
    if ties := report["ties"]:
        more = f"; and {len(ties) - MOST_TIES_SHOWN} more" if len(ties) > MOST_TIES_SHOWN else ""
        tie = "Tied" if report["method"] == "exact" else "Tied within simulation noise"
        screen.print(f"{tie}: {'; '.join(map(listed, ties[:MOST_TIES_SHOWN]))}{more}.")
    if not report["curve"]:
        screen.print("--plot FILE draws throughput against total places.")
    print_closing(screen, report)


def print_under_answer(screen: Console, report: dict) -> None:
    """What the answer must not be read without."""
    shown, rest = gravest(report["warnings"])
    for sentence in shown:
        screen.print(f"Warning: {sentence}", style="yellow")
    if rest:
        screen.print(f"And {len(rest)} more warnings: --strict or --json lists them all.", style="yellow")
    if notice := report.get("if_automatic"):
        screen.print(f"Note: {notice['sentence']}", style="cyan")
    for sentence in report["notes"]:
        screen.print(f"Note: {sentence}", style="cyan")
    if report["settings"]:
        screen.print(f"Set in place of the file's values: {', '.join(report['settings'])}")


def print_table(screen: Console, table: Table) -> None:
    drawn = rich.table.Table(box=box.SIMPLE_HEAD)
    for i, heading in enumerate(table.headings):
        drawn.add_column(heading, justify="right" if i else "left", overflow="fold")
    for row in table.rows:
        drawn.add_row(*row)
    screen.print(drawn)


def print_closing(screen: Console, report: dict) -> None:
    """A plain line's file is hard to misread, so only other lines are shown as they were read."""
    if report["extras"]:
        screen.print("\nThe line as it was read", style="bold")
        for table in input_tables(report):
            for part in _narrowed(table, screen.width):
                print_table(screen, part)
    screen.print("Assumptions" if report["extras"] else "\nAssumptions", style="bold")
    for sentence in report["assumptions"]:
        screen.print(f"- {sentence}")
    if report["ignored"]:
        screen.print(f"- Ignored in the file: {', '.join(report['ignored'])}.")


def _narrowed(table: Table, width: int) -> Iterator[Table]:
    """As several, each with the names, so that no word has to be broken."""
    columns = list(zip(table.headings, *table.rows, strict=True))
    widths = [min(max(map(cell_len, column)), width // 3) + GAP for column in columns]
    parts = [[0]]
    for i in range(1, len(columns)):
        if len(parts[-1]) > 1 and sum(widths[j] for j in (*parts[-1], i)) >= width:
            parts.append([0])
        parts[-1].append(i)
    for part in parts:
        yield Table(
            table.title, [table.headings[i] for i in part], [[row[i] for i in part] for row in table.rows]
        )


def _quality(report: dict) -> str:
    method = report["method"]
    if report["interval"]:
        runs = report["details"]
        if report["time_unit"]:
            runs = re.sub(r"warm-up of [\d.e+-]*\d", r"\g<0> hours", runs.replace("time units", "hours"))
        return f"{method}; ± is a 95% interval from {runs}"
    if report["residual"] is not None:
        return f"{method}, with a residual of {report['residual']:.0e} ({report['details']})"
    return (
        f"{method}, an approximation with no bound on its error. After {report['iterations']} iterations its "
        f"windows differ by {100 * report['window_spread']:.2g}%"
    )
