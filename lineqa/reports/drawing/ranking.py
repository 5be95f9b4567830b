"""Gains as bars with their intervals: the actions, their best sequence, and the scenarios."""

from collections.abc import Sequence
from functools import partial
from typing import NamedTuple

from lineqa.reports.drawing.lettering import Key, legend, note, paragraph, width_of
from lineqa.reports.drawing.shapes import (
    ACCENT,
    FAINT,
    GRID,
    INK,
    NARROW,
    NORMAL,
    PAPER,
    SHARE_COLOURS,
    TRACK,
    Box,
    Figure,
    Shape,
    Strip,
    Stroke,
    Text,
)
from lineqa.reports.phrases import gain_texts, rate_unit, rounded

MOST_ACTIONS, BAR, INDENT = 10, 14, 28
GAIN, LOSS = "#4f8fc4", SHARE_COLOURS["down"]


class Entry(NamedTuple):
    """`item` has the gain and its interval, and `amount` is the output that goes with it."""

    rank: int
    item: dict
    name: str
    hint: str
    amount: str
    best: bool


def gaining(items: Sequence[dict]) -> list[dict]:
    return [item for item in items if item["gain"] > 0 and not item["within_noise"]]


def actions_figure(report: dict) -> Figure:
    """The best of each kind is shown too, or more machines would crowd out all that is cheap."""
    actions = gaining(report["actions"]) or report["actions"][:MOST_ACTIONS]
    first_of_kind = {action["kind"]: action for action in reversed(actions)}
    entries = [
        Entry(rank, action, action["name"], action["set"], _extra(action, report), action["best"])
        for rank, action in enumerate(actions, 1)
        if rank <= MOST_ACTIONS or action is first_of_kind[action["kind"]]
    ]
    others = ", and the best of each other kind" if len(entries) > MOST_ACTIONS else ""
    caption = (
        f"The best {min(len(entries), MOST_ACTIONS)} of {len(report['actions'])} actions{others}. Each is "
        "taken alone, and under it is the option that tries it."
    )
    return Figure("What to do, best first", caption if entries else "", partial(_strips, entries, report))


def sequence_figure(report: dict) -> Figure:
    entries = [
        Entry(i, step, f"{'then ' * (i > 1)}{step['name']}", "", _extra(step, report), False)
        for i, step in enumerate(report["sequence"], 1)
    ]
    caption = "Each step is the best after those before it, and each bar is the gain of all steps so far."
    return Figure("One step after another", caption, partial(_strips, entries, report))


def scenarios_figure(report: dict) -> Figure:
    first, *others = report["scenarios"]
    entries = [
        Entry(1, first | {"gain": None}, first["name"], "the basis", rounded(first["throughput"]), False)
    ]
    entries += [
        Entry(i, s, s["name"], "", rounded(s["throughput"]), s["best"]) for i, s in enumerate(others, 2)
    ]
    caption = "How far each scenario's output is above or below that of the first."
    return Figure("The scenarios compared", caption, partial(_strips, entries, report))


def _extra(item: dict, report: dict) -> str:
    largest = max(abs(each["extra"]) for each in (*report["actions"], *report["sequence"]))
    return f"{item['extra']:+z,.{len(rounded(largest, 3 if largest > 1 else 2).partition('.')[2])}f}"


def _strips(entries: Sequence[Entry], report: dict, width: int) -> list[Strip]:
    """On a phone the bar stands under the name, and elsewhere beside it."""
    if not entries:
        return [note("There is nothing to rank.", width)]
    narrow, items = width <= NARROW, [entry.item for entry in entries]
    gains = gain_texts(items)
    amounts = max(1.13 * width_of(entry.amount, NORMAL) for entry in entries) + 10
    left, right = (
        INDENT if narrow else 0.48 * width,
        width - amounts * (not narrow) - max(map(width_of, gains)) - 8,
    )
    ends = [
        item["gain"] + sign * item["gain_half_width"] for item in items if item["gain"] for sign in (-1, 1)
    ]
    low, high = min([0, *ends]), max([0, *ends])
    scale = (right - left) / max(high - low, 1e-5)
    zero = left - low * scale

    strips = [*legend(_keys(items), width), Strip(20, [Text(width, 9, rate_unit(report), anchor="end")])]
    for entry, gain in zip(entries, gains, strict=True):
        room = (width - amounts if narrow else left - 10) - INDENT
        words = paragraph(Text(INDENT, 16, entry.name, NORMAL, INK, bold=entry.best), room, 5)
        words += paragraph(
            Text(INDENT, words[-1].y + 16, entry.hint), width - INDENT if narrow else room + 60, 4
        )
        level = words[-1].y + 20 if narrow and gain else 16
        height = max(words[-1].y, level) + 15
        shapes: list[Shape] = [
            Stroke([(0, 0.5), (width, 0.5)], GRID, 1),
            Text(0, 16, str(entry.rank)),
            *words,
            Text(width, 16, entry.amount, NORMAL, INK, "end", entry.best),
        ]
        if gain:
            shapes += _bar(entry, gain, zero, scale, level)
        strips.append(Strip(height, shapes))
    return strips


def _bar(entry: Entry, label: str, zero: float, scale: float, y: float) -> list[Shape]:
    item = entry.item
    end, noise = zero + scale * item["gain"], scale * item["gain_half_width"]
    colour = FAINT if item["within_noise"] else LOSS if end < zero else ACCENT if entry.best else GAIN
    return [
        Box(min(zero, end), y - BAR / 2, max(abs(end - zero), 0.1), BAR, colour),
        Stroke([(zero, y - 10), (zero, y + 10)], TRACK, 1),
        *(_whisker(end, y, noise) if noise > 1 else []),
        Text(max(zero, end + noise) + 6, y, label, colour=INK),
    ]


def _whisker(x: float, y: float, half: float) -> list[Shape]:
    low, high = x - half, x + half
    points = [(low, y - 4), (low, y + 4), (low, y), (high, y), (high, y - 4), (high, y + 4)]
    return [Stroke(points, PAPER, 2.6), Stroke(points, INK, 1.2)]


def _keys(items: Sequence[dict]) -> list[Key]:
    keys: list[Key] = []
    if any(item["gain_half_width"] for item in items):
        keys.append((_whisker(7, 10, 6), "95% interval"))
    if any(item["within_noise"] and item["gain_half_width"] for item in items):
        keys.append(([Box(1, 4, 12, 12, FAINT, radius=2)], "within the noise"))
    return keys
