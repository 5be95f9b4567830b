"""The rule that the departure times obey, and what a kernel that applies it is given.

Machine i starts part k once it has passed on part k - 1, machine i - 1 has passed on part k, and machine
i + 1 has passed on part k - M_i - 1, which frees a place. With blocking after service it waits for that place
after its work instead of before. A part's time is fixed when it starts, so this cannot express rate factors.

On a conveyor a part arrives its travel time after it was passed on. Machine i + 1 is no place of that, so
machine i waits instead until part k - M_i has been taken.

Times are in *ticks*. With fixed cycles all are whole numbers, so that no order of adding changes them.
"""

from typing import NamedTuple

import numpy as np

from lineqa.runtime.compiled import repeatable_part
from lineqa.runtime.vectors import Vector

TICKS = 2**22  # in the slowest machine's mean time for a part, repairs included
MOST_PARTS = 2**37  # in a run, whose length in ticks must fit in 63 bits
DEPARTURE, STARVED, WAITED = range(3)


class Job(NamedTuple):
    """One block of runs of some variants of a line. Parts are sent up to each of the `marks` in turn.

    Attributes:
        sources: by variant and machine, the row of the `Draws` that gives its times.
        lags: by variant and machine, the places before it, its own included; and a last column of 1.
        travels: by variant and machine, the ticks on the conveyor before it, if there is one.
        spacings: by variant: it starts full, of parts that leave this many ticks apart; or, with 0, empty.
        ends: receives, by variant, mark and run, when its `watched` machine passed on its latest part.
        busy: receives, by mark, source and run, the time on all parts since the mark before.
        totals: if `measured`, receives for the first variant, by mark, machine and run: the latest DEPARTURE,
            and since the mark before, the time STARVED and that which parts WAITED in the buffer before it.
        pulse: the kernel writes the share that is DONE, and gives up once it reads a STOP.
    """

    sources: np.ndarray
    lags: np.ndarray
    travels: np.ndarray
    after_service: bool
    spacings: np.ndarray
    marks: np.ndarray
    watched: np.ndarray
    measured: bool
    ends: np.ndarray
    busy: np.ndarray
    totals: np.ndarray
    pulse: np.ndarray


@repeatable_part
def departure(arrives: Vector, free: Vector, room: Vector, time: Vector, after_service: bool) -> Vector:
    """Of numbers, or of vectors. `arrives` comes from the step before, so the least work waits for it."""
    if after_service:
        return max(arrives + time, max(free + time, room))
    return max(arrives, max(free, room)) + time
