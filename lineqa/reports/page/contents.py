"""What each command's page holds, and which of its figures --plot draws."""

from collections.abc import Sequence
from typing import NamedTuple

from lineqa.reports import tables, what_if_words
from lineqa.reports.drawing import charts, ranking
from lineqa.reports.drawing.buffers import buffers_figure
from lineqa.reports.drawing.line import line_figure
from lineqa.reports.drawing.shapes import Figure
from lineqa.reports.page import cards
from lineqa.reports.phrases import period_sentences
from lineqa.reports.tables import Table

LONG_LINE = 20  # with more rows, it is first shown at a glance


class Section(NamedTuple):
    """`folded` tables open on a click, and are printed only then."""

    figure: Figure
    sentences: Sequence[str] = ()
    tables: Sequence[Table] = ()
    folded: Sequence[Table] = ()


class Content(NamedTuple):
    subject: str
    cards: Sequence[cards.Card]
    sections: Sequence[Section]
    plotted: Sequence[Section]


def evaluate(report: dict) -> Content:
    sections = _line(report, in_full=True)
    if report.get("output_per_period"):
        sections.append(Section(charts.period_figure(report), period_sentences(report)))
    top = [cards.output(report), cards.limit(report), cards.first_step(report)]
    return Content("Output and bottleneck", top, sections, sections)


def allocate(report: dict) -> Content:
    """Without its `line`, only the plot can be made."""
    curve = [Section(charts.places_figure(report))] if report["curve"] else []
    if not report["line"]:
        return Content("", [], [], curve)
    line = report["line"] | {key: report[key] for key in ("throughput", "interval")}  # its own are rougher
    top = [
        cards.output(report, "With the best buffers it makes"),
        cards.limit(line, "What then holds it back"),
        cards.best_buffers(report),
    ]
    buffers = Section(buffers_figure(report), [f"Search: {report['details']}."])
    return Content(
        "Sizing the buffers", top, [buffers, *curve, *_line(line, "The line with those buffers")], curve
    )


def compare(report: dict) -> Content:
    line, table = report["line"], what_if_words.scenario_table(report)
    ranked = Section(ranking.scenarios_figure(report), tables=[table], folded=_other_files(report))
    top = [cards.output(report, "As it is, the line makes"), cards.limit(line), cards.best_scenario(report)]
    return Content("What a change would do", top, [*_line(line), ranked], [ranked])


def improve(report: dict) -> Content:
    line, steps, pallets = report["line"], [], []
    every = what_if_words.action_table(report, len(report["actions"]))._replace(title="The whole ranking")
    ranked = [
        Section(ranking.actions_figure(report), report["left_out"], folded=[every] if every.rows else [])
    ]
    if len(report["sequence"]) > 1:
        steps = [
            Section(ranking.sequence_figure(report), [f"To try them all: {report['sequence'][-1]['set']}"])
        ]
    if report["pallet_curve"]:
        pallets = [Section(charts.pallets_figure(report), folded=[what_if_words.pallet_table(report)])]
    top = [cards.output(report), cards.limit(line), cards.best_action(report)]
    return Content("What to improve", top, [*_line(line), *ranked, *steps, *pallets], [*ranked, *pallets])


def _other_files(report: dict) -> list[Table]:
    return [
        table._replace(title=f"{scenario['name']}: {table.title}")
        for scenario in report["scenarios"][1:]
        if not scenario["settings"]
        for table in tables.input_tables(report | scenario)
    ]


def _line(line: dict, title: str = "Where the line loses time", in_full: bool = False) -> list[Section]:
    """`in_full`, the tables that say more than the figure lie open."""
    found = tables.result_tables(line)
    shown = [table for table in found if in_full and table.title not in ("Shares of time", "Buffers")]
    section = Section(line_figure(line, title), tables=shown, folded=[t for t in found if t not in shown])
    is_long = len(line["machines"]) > LONG_LINE
    return [Section(charts.overview_figure(line)), section] if is_long else [section]
