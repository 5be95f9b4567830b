"""What a window's end machine remembers of the line beyond it, and the moves between those summaries.

All is written for an upstream end, which delivers parts. A downstream end is the same in the reversed line:
it delivers free places. A buffer's *level* counts what its end has delivered, from 0 to M + 1.

Blocking after service adds a level, as in lineqa.markov.states, and breaks the symmetry in one point: a
blocked machine *withholds* one of the free places that it has delivered: its finished part stands there.
"""

import math
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from lineqa.markov.phases import Phases

LONG_STOP = 4  # cycles; a phase that lasts this long is remembered by the machines that it starves
STOP_CLASS_RATIO = 4
FURTHEST = 2  # a working machine further up than this counts as this far


class Detail(NamedTuple):
    fills: int  # into how many classes the buffer behind the machine is divided
    depth: int  # of how many buffers before that one it remembers whether they are empty, low or high


STANDARD = Detail(3, 0)
FINER = (Detail(4, 0), Detail(4, 1), Detail(5, 2), Detail(6, 3))


class Summary(NamedTuple):
    """Sorted as tuples, most moves that deliver nothing lead forwards."""

    fill: int  # the class of the buffer behind the machine; 0 if the machine is starved
    wait: int  # starved: minus the distance to the nearest working machine, or less for each class of stop
    halves: tuple[int, ...]  # the buffers behind it, nearest first: 0 empty, 1 low, 2 high
    phase: int  # the machine's own


@dataclass(frozen=True)
class End:
    """A machine as the buffer after it sees it. Move k leads from sources[k] to targets[k], which are sorted.

    Attributes:
        shown: this end's summary, by the level of the buffer behind it, its own phase, and the summary of
            the end before it. That is how a window's middle machine becomes the next window's end.
        relayed: rows (level, phase, summary before, move before, move) in which the end before causes it.
        finished: rows (level, phase, summary before, move) in which the machine itself finishes a part.
        finish_rates: the rate of each of those.
        withheld: by summary, how many of the places that it has delivered cannot be used yet: 0 or 1.
    """

    summaries: list[Summary]
    phases: Phases
    sources: np.ndarray
    targets: np.ndarray
    delivers: np.ndarray
    shown: np.ndarray
    relayed: np.ndarray
    finished: np.ndarray
    finish_rates: np.ndarray
    withheld: np.ndarray


def first_end(phases: Phases) -> End:
    """The line's first machine, which is never starved: each move delivers a part and draws a new phase."""
    count, nothing = len(phases.rates), np.empty(0)
    targets, sources = np.divmod(np.arange(count**2), count)
    summaries = [Summary(1, 0, (), phase) for phase in range(count)]
    delivers, withheld = np.ones_like(sources), np.zeros(count, dtype=np.int64)
    return End(summaries, phases, sources, targets, delivers, nothing, nothing, nothing, nothing, withheld)


def next_end(
    before: End, top: int, phases: Phases, cycle: float, most_summaries: float, withholds: bool
) -> End:
    """The machine after `before`, past a buffer with levels up to `top`, in as much detail as is allowed."""
    table = _summarise(before, top, len(phases.rates), cycle, STANDARD)
    for detail in FINER:
        allowed = most_summaries * (1 if detail.depth else 1.8)  # a fourth class gains most for its cost
        finer = _summarise(before, top, len(phases.rates), cycle, detail)
        if len(set(finer)) > allowed:
            break
        table = finer
    summaries = sorted(set(table))
    number = {summary: i for i, summary in enumerate(summaries)}
    shown = np.reshape([number[summary] for summary in table], (top + 1, len(phases.rates), -1))

    def code(source: np.ndarray, target: np.ndarray, delivers: int) -> np.ndarray:
        return (target * len(summaries) + source) * 2 + delivers

    level, phase, move = np.indices((top + 1, len(phases.rates), len(before.sources))).reshape(3, -1)
    reached = level + before.delivers[move]
    source = shown[level, phase, before.sources[move]]
    target = shown[np.minimum(reached, top), phase, before.targets[move]]
    seen = (reached <= top) & (source != target)
    relayed, relayed_codes = (
        np.array([level, phase, before.sources[move], move])[:, seen],
        code(source, target, 0)[seen],
    )

    finishes = np.indices((top, *shown.shape[1:], len(phases.rates))).reshape(4, -1)
    left, phase, summary, new_phase = finishes[:, finishes[0] >= before.withheld[finishes[2]]]
    finished_codes = code(shown[left + 1, phase, summary], shown[left, new_phase, summary], 1)

    codes, moves = np.unique(np.concatenate([relayed_codes, finished_codes]), return_inverse=True)
    targets, sources = np.divmod(codes // 2, len(summaries))
    return End(
        summaries,
        phases,
        sources,
        targets,
        codes % 2,
        shown,
        np.column_stack([*relayed, moves[: len(relayed_codes)]]),
        np.column_stack([left + 1, phase, summary, moves[len(relayed_codes) :]]),
        phases.rates[phase] * phases.chances[new_phase],
        np.array([int(withholds and summary.fill == 0) for summary in summaries]),
    )


def _summarise(before: End, top: int, phases: int, cycle: float, detail: Detail) -> list[Summary]:
    """The summary for each level, own phase and summary of the end before, in that order."""
    # A starved machine's own phase is not yet known to matter, so it is drawn when a part comes.
    waiting = [Summary(0, _wait(previous, before.phases, cycle), (), 0) for previous in before.summaries]
    behind = [(previous.halves if previous.fill else (0,))[: detail.depth] for previous in before.summaries]
    cases = list(zip(waiting, behind, before.withheld.tolist(), strict=True))
    classes, table = min(detail.fills, top), []
    for level in range(top + 1):
        fill = 1 + int(classes * (level - 0.5) / top)
        half = 1 + (2 * fill > classes + 1 or fill == classes)
        table += [
            Summary(fill, 0, (half, *halves), phase) if level > withheld else starved
            for phase in range(phases)
            for starved, halves, withheld in cases
        ]
    return table


def _wait(previous: Summary, phases: Phases, cycle: float) -> int:
    """What a starved machine waits for, given the summary of the machine before it."""
    if previous.fill == 0:
        return previous.wait - (previous.wait > -FURTHEST)
    cycles = 1 / phases.rates[previous.phase] / cycle
    if cycles < LONG_STOP:
        return -1
    return -FURTHEST - 1 - int(math.log(cycles / LONG_STOP, STOP_CLASS_RATIO))
