"""The parts' way down the left of the line's figure, like a railway's map: a lane for each branch."""

from collections.abc import Sequence

from lineqa.reports.drawing.shapes import INK, PAPER, SHARE_COLOURS, TRACK, Box, Shape, Stroke, triangle

MOST_ABREAST, PITCH, LOOP_WIDTH, LOOP_X = 4, 15, 18, 5
BEND = 7  # the height in which tracks part and meet
SEAM = 0.5  # tracks overlap the next strip, or a hairline would show


def machine_symbol(x: float, y: float, bottleneck: bool = False, width: float = 11) -> Box:
    return Box(x - width / 2, y - 5.5, width, 11, SHARE_COLOURS["down"] if bottleneck else INK, radius=2.5)


def buffer_symbol(x: float, y: float, conveyor: bool) -> list[Shape]:
    if not conveyor:
        return [triangle(x, y, 5.5, INK, PAPER)]
    rollers = [Stroke([(x - 4, y + step), (x + 4, y + step)], INK, 1) for step in (-4, 0, 4)]
    return [Box(x - 4, y - 8, 8, 16, PAPER, INK, 2), *rollers]


def is_bottleneck(report: dict, row: int) -> bool:
    return bool(report["machines"][row]["best"]) and report["limited_by"] == "machines"


class Tracks:
    """Draws one row's strip at a time. `width` is what all lanes take."""

    def __init__(self, report: dict, most_width: float) -> None:
        self.report, self.stations, self.machines = report, report["stations"], report["machines"]
        self.loop = report["inputs"]["pallets"] is not None
        self.columns = [_columns([self.machines[i]["count"] for i in s["rows"]]) for s in self.stations]
        lanes = _lanes(self.stations)
        abreast = [1] * (max(lanes) + 1)
        for lane, columns in zip(lanes, self.columns, strict=True):
            abreast[lane] = max(abreast[lane], min(sum(map(len, columns)), MOST_ABREAST))
        widths = [PITCH * count + 7 for count in abreast]
        left = LOOP_WIDTH if self.loop else 4
        self.squeeze = min(1, (most_width - left) / sum(widths))
        middles = [left + self.squeeze * (sum(widths[:i]) + width / 2) for i, width in enumerate(widths)]
        self.x = [middles[lane] for lane in lanes]
        self.width = left + self.squeeze * sum(widths) + 8

    def row(self, row: int, level: float, bottom: float, height: float) -> list[Shape]:
        """The machines stand at `level`. What the strip has below `bottom` is for the buffer."""
        index = self.machines[row]["station"]
        station, x = self.stations[index], self.x[index]
        first, last = row == station["rows"][0], row == station["rows"][-1]
        shapes: list[Shape] = [Stroke([(LOOP_X, 0), (LOOP_X, height)], dashed=True)] if self.loop else []
        fed = self.loop and index == 0
        for other, earlier in enumerate(self.stations[:index]):
            if earlier["feeds"] > index:
                shapes.append(Stroke([(self.x[other], 0), (self.x[other], height + SEAM)]))
            fed = fed or earlier["feeds"] == index

        offsets = [[x + self.squeeze * offset for offset in each] for each in self.columns[index]]
        for column in (column for each in offsets for column in each):
            above = [(x, 0), (column, BEND)] if first else [(column, 0)]
            below = [(column, bottom - BEND), (x, bottom)] if last else [(column, height + SEAM)]
            alone = first and not fed and column == x
            shapes.append(Stroke([*([(x, level)] if alone else above), *below]))
        if last:
            shapes += self._onwards(index, bottom, height)
        best, width = is_bottleneck(self.report, row), max(11 * self.squeeze, 5)
        return shapes + [
            machine_symbol(column, level, best, width) for column in offsets[row - station["rows"][0]]
        ]

    def junction(self, index: int, height: float) -> list[Shape]:
        """Before a station that branches join; empty before any other."""
        under_way = [
            (self.x[i], s["feeds"]) for i, s in enumerate(self.stations[:index]) if s["feeds"] >= index
        ]
        if all(x == self.x[index] for x, target in under_way if target == index):
            return []
        shapes: list[Shape] = [Stroke([(LOOP_X, 0), (LOOP_X, height)], dashed=True)] if self.loop else []
        for x, target in under_way:
            end = self.x[index] if target == index else x
            shapes.append(Stroke([(x, 0), (x, 1), (end, height - 1), (end, height + SEAM)]))
        return shapes

    def entrance(self, level: float, height: float) -> list[Shape]:
        x = self.x[0]
        loop = [Stroke([(LOOP_X, height), (LOOP_X, 3), (x, 3), (x, level)], dashed=True)] if self.loop else []
        return [*loop, Stroke([(x, level), (x, height + SEAM)]), triangle(x, level + 2, 3.5)]

    def exit(self, level: float) -> list[Shape]:
        x = self.x[-1]
        loop = [Stroke([(x, 7), (LOOP_X, 7), (LOOP_X, 0)], dashed=True), triangle(LOOP_X, -4, -3.5)]
        return [*loop * self.loop, Stroke([(x, 0), (x, level)]), triangle(x, level, 4, TRACK)]

    def _onwards(self, index: int, bottom: float, height: float) -> list[Shape]:
        station, x = self.stations[index], self.x[index]
        track = Stroke([(x, bottom), (x, height + SEAM)])
        if station["buffer_after"] == 0:
            return [track]
        return [track, *buffer_symbol(x, bottom + 10, bool(station["travel_time"]))]


def _columns(counts: Sequence[int]) -> list[list[float]]:
    """For each row of a station, how far its machines stand from the middle. A large count is cut short."""
    shown = [min(count, max(1, MOST_ABREAST // len(counts))) for count in counts]
    total = sum(shown)
    pitch = PITCH * min(1, (MOST_ABREAST - 1) / max(total - 1, 1))
    offsets = iter((column - (total - 1) / 2) * pitch for column in range(total))
    return [[next(offsets) for _ in range(count)] for count in shown]


def _lanes(stations: Sequence[dict]) -> list[int]:
    """A station shares its lane with one feeder. Each other branch takes the first lane that is free."""
    straight_on: dict[int, int] = {}
    for index in sorted(range(len(stations) - 1), key=lambda i: stations[i]["on_main_path"]):
        straight_on[stations[index]["feeds"]] = index
    lanes, free_above = [-1] * len(stations), [0]
    for index in reversed(range(len(stations))):
        if lanes[index] >= 0:
            continue
        branch = [index]
        while branch[-1] in straight_on:
            branch.append(straight_on[branch[-1]])
        target, lane = stations[index]["feeds"], 0
        if target is not None:
            free_above.append(len(stations))
            lane = next(i for i in range(lanes[target] + 1, len(free_above)) if free_above[i] >= target)
        free_above[lane] = branch[-1]
        for member in branch:
            lanes[member] = lane
    return lanes
