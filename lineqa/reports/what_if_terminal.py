"""The answers of `compare` and `improve`, for people."""

from lineqa.reports import what_if_words as words
from lineqa.reports.phrases import throughput
from lineqa.reports.tables import Table
from lineqa.reports.terminal import console, print_closing, print_table, print_under_answer


def print_comparison(report: dict) -> None:
    screen, (first, *others) = console(), report["scenarios"]
    screen.print(words.verdict(report), style="bold")
    screen.print(f"Against {first['name']}, which makes {throughput(report)}.")
    print_under_answer(screen, report)
    # Turned, a table of a few scenarios fits a terminal.
    table = words.scenario_table(report)
    headings, *rows = map(list, zip(["", *table.headings[1:]], *table.rows, strict=True))
    print_table(screen, Table(table.title, headings, rows) if len(others) < 3 else table)
    screen.print(words.how_found(others))
    print_closing(screen, report)


def print_improvement(report: dict, most: int) -> None:
    screen = console()
    screen.print(f"Throughput  {throughput(report)}", style="bold")
    print_under_answer(screen, report)
    screen.print(words.limit(report))
    screen.print(words.verdict(report), style="bold")
    if (table := words.action_table(report, most)).rows:
        # The settings stand apart, where no narrow terminal folds them, so that they can be copied.
        numbered = [[f"{number}. {row[0]}", *row[1:-1]] for number, row in enumerate(table.rows, 1)]
        print_table(screen, Table(table.title, table.headings[:-1], numbered))
        screen.print("To try one, give this to lineqa compare:")
        for number, row in enumerate(table.rows, 1):
            screen.print(f"  {number}. {row[-1]}")
    for sentence in words.other_actions(report, most):
        screen.print(sentence)
    if len(report["sequence"]) > 1:
        print_table(screen, words.sequence_table(report))
        screen.print(f"All of them: {report['sequence'][-1]['set']}")
    if report["pallet_curve"]:
        print_table(screen, words.pallet_table(report))
    if table.rows:
        screen.print(words.how_found(report["actions"]))
    print_closing(screen, report)
