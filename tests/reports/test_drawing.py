"""The figures are read back from their shapes, as an eye would."""

from collections import defaultdict
from itertools import combinations, pairwise

import pytest

from gallery import like_machines, random_plant
from invented_reports import invented
from lineqa import Line, Machine
from lineqa.reports.drawing import plots
from lineqa.reports.drawing.axes import tick_labels, ticks
from lineqa.reports.drawing.line import BAR, line_figure
from lineqa.reports.drawing.shapes import NARROW, SHARE_COLOURS, WIDE, Box, Stroke, Text
from lineqa.reports.page import contents
from lineqa.reports.page.writing import write_page


def placed(figure, width):
    top = 0
    for strip in figure.strips(width):
        yield from ((shape, top, top + strip.height) for shape in strip.shapes)
        top += strip.height


def machines_and_tracks(report, width):
    """The machines' places for each row, and for each point of a track those that it leads down to."""
    rows, below, segments = defaultdict(list), defaultdict(set), []
    for shape, top, bottom in placed(line_figure(report), width):
        if isinstance(shape, Box) and shape.height == 11 and bottom - top > 21:  # not the legend's
            rows[top + shape.y + 5.5].append((round(shape.x + shape.width / 2, 3), top + shape.y + 5.5))
        elif isinstance(shape, Stroke) and not (shape.dashed or shape.fill) and shape.width > 1:
            segments += pairwise((round(x, 3), min(top + y, bottom)) for x, y in shape.points)
    machines = [machine for row in rows.values() for machine in row]
    for start, end in segments:
        on_it = [m for m in machines if m[0] == start[0] == end[0] and start[1] <= m[1] <= end[1]]
        for upper, lower in pairwise([start, *on_it, end]):
            below[upper] |= {lower} - {upper}
    return list(rows.values()), below


@pytest.mark.parametrize("width", [WIDE, NARROW])
def test_the_track_from_each_machine_leads_to_those_that_it_feeds_and_to_no_others(width):
    lines = [random_plant(seed, stations=(1, 9)) for seed in range(40)]
    assert max(len(station.feeders) for line in lines for station in line.stations) > 2
    for line in lines:
        rows, below = machines_and_tracks(invented(line), width)
        machines = {machine for row in rows for machine in row}

        def reached(point, below=below, machines=machines):
            return {m for step in below[point] for m in ([step] if step in machines else reached(step))}

        for station in line.stations:
            fed = [] if station.feeds is None else line.stations[station.feeds].rows
            for row in station.rows:
                assert (len(rows[row]) > 1) <= (line.rows[row].count > 1)
                assert all(reached(machine) == {m for i in fed for m in rows[i]} for machine in rows[row])
            assert len({x for row in station.rows for x, _ in rows[row]}) >= min(station.machines, 2)


def test_each_colour_of_a_bar_is_as_long_as_its_share():
    report = invented(like_machines(3, 2))
    boxes = [s for s, *_ in placed(line_figure(report), WIDE) if isinstance(s, Box) and s.height == BAR]
    for share, colour in SHARE_COLOURS.items():
        drawn = [3 * box.width / sum(each.width for each in boxes) for box in boxes if box.fill == colour]
        assert drawn == pytest.approx([machine[share] for machine in report["machines"]])


def test_the_shares_differ_in_lightness():
    """CIE's L*, from 0 to 100. Neither a grey printer nor colour blindness changes it much."""

    def lightness(colour):
        linear = [((value / 255 + 0.055) / 1.055) ** 2.4 for value in bytes.fromhex(colour[1:])]
        return 116 * (0.2126 * linear[0] + 0.7152 * linear[1] + 0.0722 * linear[2]) ** (1 / 3) - 16

    assert min(abs(a - b) for a, b in combinations(map(lightness, SHARE_COLOURS.values()), 2)) > 15


@pytest.mark.parametrize(("low", "high"), [(0, 1), (0, 0), (61.3, 61.3), (0.0012, 0.0019), (43_900, 44_020)])
def test_an_axis_covers_its_values_and_its_labels_are_true(low, high):
    marks = ticks(low, high, 5)
    assert marks[0] - 1e-12 <= low <= high <= marks[-1] + 1e-12 and 2 <= len(marks) <= 7
    assert [float(label.replace(",", "")) for label in tick_labels(marks)] == pytest.approx(marks)


def test_a_plot_keeps_dollar_signs_and_numbers_a_name_that_no_font_has(capsys):
    report = invented(Line.of([Machine(r"$\nope{$", 1), Machine("\U000e0fff", 1)]))
    sheet = plots.painted([line_figure(plots.legible(report))])
    sheet.draw_without_rendering()
    assert {r"$\nope{$", "2"} <= {text.get_text() for text in sheet.axes[0].texts}
    assert "No installed font" in capsys.readouterr().err


def test_the_page_of_a_huge_line_is_small_and_shows_its_bottleneck(tmp_path):
    rows = [
        Machine(f"ステーション {i}", 1, buffer_after=int(i < 1999), count=2, scrap=0.01) for i in range(2000)
    ]
    report = invented(Line.of(rows), bottleneck=1234)
    write_page(contents.evaluate(report), report, "huge.csv", "", tmp_path / "page.html")
    assert (tmp_path / "page.html").stat().st_size < 1_000_000
    words = [shape.words for shape, *_ in placed(line_figure(report), WIDE) if isinstance(shape, Text)]
    assert {
        "ステーション 1234",
        "The first 1184 rows are not drawn.",
        "The last 716 rows are not drawn.",
    } <= set(words)
