"""The line from top to bottom, with each machine's time as a bar beside it."""

from collections.abc import Iterator
from functools import partial

from lineqa.reports.drawing.lettering import Key, legend, note, paragraph, width_of
from lineqa.reports.drawing.shapes import (
    GRID,
    HIGHLIGHT,
    INK,
    LEADING,
    MUTED,
    NARROW,
    NORMAL,
    PAPER,
    SHARE_COLOURS,
    Box,
    Figure,
    Shape,
    Strip,
    Text,
)
from lineqa.reports.drawing.tracks import BEND, Tracks, buffer_symbol, is_bottleneck, machine_symbol
from lineqa.reports.phrases import duration, gain_texts, rounded_throughput, trimmed
from lineqa.reports.verdicts import MOST_TIED

MOST_ROWS = 100  # of a longer line, those around the bottleneck
BAR, GAUGE, GAINS, JUNCTION = 19, 34, 74, 14
LETTERS_ON = {"working": INK, "down": PAPER, "starved": INK, "blocked": PAPER}
SHARE_KEYS = [([Box(1, 4, 12, 12, colour, radius=2)], share) for share, colour in SHARE_COLOURS.items()]


def line_figure(report: dict, title: str = "Where the line loses time") -> Figure:
    caption = "Each bar is a machine's time. Starved, it waits for a part; blocked, it waits for room."
    return Figure(title, caption, partial(_strips, report))


def _strips(report: dict, width: int) -> list[Strip]:
    machines, stations, narrow = report["machines"], report["stations"], width <= NARROW
    tracks = Tracks(report, 0.3 * width)
    longest = max(width_of(text, NORMAL) for i in range(len(machines)) for text in _name_and_facts(report, i))
    bars = tracks.width if narrow else tracks.width + min(max(1.13 * longest + 12, 70), 180)
    gains = _gains(machines)

    strips = [*legend([*SHARE_KEYS, *_symbols(report)], width), Strip(6, [])]
    if any(gains):
        heading = f"Output if {report['gains']['speed_up']:.0%} faster"
        strips.append(Strip(18, [Text(width - 4, 8, heading, anchor="end")]))
    rows = _rows_drawn(machines)
    if rows.start:
        strips.append(note(f"The first {rows.start} rows are not drawn.", width))
    elif supply := _supply(report):
        lines = paragraph(Text(tracks.width, 11, supply, colour=INK), width - tracks.width, 5)
        height = LEADING * len(lines) + 8
        strips.append(Strip(height, [*tracks.entrance(10, height), *lines]))
    for row in rows:
        index = machines[row]["station"]
        if row == stations[index]["rows"][0] and (junction := tracks.junction(index, JUNCTION)):
            strips.append(Strip(JUNCTION, junction))
        strips.append(_row(report, row, gains[row], tracks, bars, width))
    if rows.stop < len(machines):
        return [*strips, note(f"The last {len(machines) - rows.stop} rows are not drawn.", width)]
    output = paragraph(
        Text(tracks.width, 18, rounded_throughput(report), NORMAL, INK, bold=True),
        width - tracks.width,
    )
    return [*strips, Strip(LEADING * len(output) + 14, [*tracks.exit(18), *output])]


def _gains(machines: list[dict]) -> list[str]:
    """There is no room for intervals, so a gain that lies within its own is not given."""
    texts = gain_texts([machine | {"gain_half_width": None} for machine in machines])
    return [
        "≈ 0" if text and abs(machine["gain"]) < machine["gain_half_width"] else text
        for machine, text in zip(machines, texts, strict=True)
    ]


def _row(report: dict, row: int, gain: str, tracks: Tracks, bars: float, width: int) -> Strip:
    """The bar begins at `bars`. If that leaves no room for the name, it stands under the name."""
    machine, left = report["machines"][row], tracks.width
    station, best, stacked = report["stations"][machine["station"]], is_bottleneck(report, row), bars == left
    top = BEND if station["machines"] > 1 and row == station["rows"][0] else 0
    level, room = top + 14, width - left - 56 if stacked else bars - left - 8

    name, facts = _name_and_facts(report, row)
    words = paragraph(Text(left, level, name, NORMAL, INK, bold=best), room)
    words += paragraph(Text(left, level + LEADING * len(words), facts), room)
    bar = words[-1].y + 11 if stacked else level - BAR / 2
    bottom = max(words[-1].y + 14, bar + BAR + 5)
    shapes: list[Shape] = [Box(0, top + 1, width, bottom - top - 1, HIGHLIGHT, radius=5)] if best else []
    shapes += [*words, *_bar(machine, bars, bar, width - bars - (4 if stacked else GAINS))]
    shapes.append(Text(width - 4, level, gain, colour=INK if best else MUTED, anchor="end", bold=best))

    height = bottom
    if row == station["rows"][-1]:
        height = bottom = bottom + BEND * (station["machines"] > 1)
        if buffer := _buffer(report, machine["station"], left, bottom + 10, width):
            shapes += buffer
            height += LEADING * sum(isinstance(shape, Text) for shape in buffer) + 4
    return Strip(height, shapes + tracks.row(row, level, bottom, height))


def _bar(machine: dict, x: float, y: float, width: float) -> Iterator[Shape]:
    for share, colour in SHARE_COLOURS.items():
        length, label = width * machine[share], f"{machine[share]:.0%}"
        if length > 0.2:
            yield Box(x, y, length, BAR, colour)
        if length > width_of(label) + 1:
            yield Text(x + length / 2, y + BAR / 2, label, colour=LETTERS_ON[share], anchor="middle")
        x += length


def _name_and_facts(report: dict, row: int) -> tuple[str, str]:
    machine = report["inputs"]["machines"][row]
    facts = {
        "bottleneck": is_bottleneck(report, row),
        f"{machine['count']} machines": machine["count"] > 1,
        f"{machine['parts_per_cycle']} parts a cycle": machine["parts_per_cycle"] > 1,
        f"{trimmed(100 * machine['scrap'])}% scrap": machine["scrap"],
    }
    return machine["name"], ", ".join(fact for fact, holds in facts.items() if holds)


def _buffer(report: dict, index: int, x: float, y: float, width: int) -> list[Shape]:
    station = report["stations"][index]
    if station["feeds"] is None:
        return []
    buffer, gauge, facts = report["buffers"][index], [], []
    if buffer["grows"]:
        facts.append("unlimited, and grows for ever")
    elif buffer["places"] is None:
        facts.append(f"unlimited, {buffer['content']:z,.1f} on average")
    elif places := buffer["places"]:
        facts.append(f"{buffer['content']:z,.{int(places < 100)}f} of {places:,} place{'s' * (places > 1)}")
        full = max(GAUGE * buffer["content"] / places, 0.01)
        gauge = [Box(x, y - 3, GAUGE, 6, GRID), Box(x, y - 3, full, 6, MUTED)]
        x += GAUGE + 7
    if station["travel_time"]:
        facts.append(f"{duration(station['travel_time'], report, as_given=True)} of travel")
    if station["per_assembly"] > 1:
        facts.append(f"{station['per_assembly']} go into one")
    if helps := bool(buffer["best"]) and len(report["next_place_after"]) <= MOST_TIED:
        facts.append("one more helps most here" if facts else "a buffer helps most here")
    return [*gauge, *paragraph(Text(x, y, ", ".join(facts), colour=INK if helps else MUTED), width - x)]


def _supply(report: dict) -> str:
    inputs, sentences = report["inputs"], []
    if gap := inputs["interarrival_time"]:
        queue = (
            "their queue grows for ever"
            if report["queue_grows"]
            else f"{report['queue']:,.1f} wait on average"
        )
        sentences.append(f"Parts arrive every {duration(gap, report, as_given=True)}; {queue}.")
    if pallets := inputs["pallets"]:
        back = report["stations"][-1]["travel_time"]
        way = f"; the way back takes {duration(back, report, as_given=True)}" if back else ""
        sentences.append(f"{pallets} pallet{' goes' if pallets == 1 else 's go'} round{way}.")
    return " ".join(sentences)


def _symbols(report: dict) -> Iterator[Key]:
    yield [machine_symbol(7, 10)], "machine"
    for conveyor in sorted({bool(s["travel_time"]) for s in report["stations"] if s["buffer_after"] != 0}):
        yield buffer_symbol(7, 10, conveyor), "conveyor" if conveyor else "buffer, and how full it is"


def _rows_drawn(machines: list[dict]) -> range:
    middle = max(range(len(machines)), key=lambda row: machines[row]["gain"] or 0)
    start = max(0, min(middle - MOST_ROWS // 2, len(machines) - MOST_ROWS))
    return range(start, min(start + MOST_ROWS, len(machines)))
