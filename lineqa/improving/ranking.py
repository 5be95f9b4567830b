"""The public `improve`: the actions open to an engineer, best first, and the best few in sequence."""

from collections.abc import Sequence
from contextlib import suppress
from dataclasses import fields, replace
from typing import Any

import numpy as np

from lineqa.improving.actions import Sizes
from lineqa.improving.panel import METHODS
from lineqa.improving.ranker import Ranker
from lineqa.improving.scenarios import PalletPoint, Scenario, WhatIf, with_best
from lineqa.improving.sequence import in_sequence
from lineqa.improving.slots import Limit, checked_maxima
from lineqa.improving.what_if import ROUGH, WORK_OF_A_LOOK, WORK_OF_THE_PRESENT, measured
from lineqa.methods import check_fit
from lineqa.model.errors import SolverError, TooLargeError
from lineqa.model.line import Line
from lineqa.model.result import Result
from lineqa.model.validation import one_of, whole_number
from lineqa.runtime.resources import Progress, Resources, chosen_resources
from lineqa.simulation.paces import fits_recursion

MOST_ROWS = 200
TOO_VAGUE = 0.05  # the half-width of an added machine's gain, beyond which no step after it would show
ENDS_EARLY = "The sequence ends early: it takes each action only once, and no other was seen to gain."
PALLETS_ON_CURVE = (0.2, 0.35, 0.5, 0.65, 0.8, 1.2, 1.5, 2)  # as multiples of the present number


def improve(
    line: Line,
    *,
    steps: int = 3,
    maximum: Limit = None,
    method: str = "auto",
    seed: int = 0,
    threads: int | None = None,
    memory_limit_gb: float | None = None,
    progress: bool | Progress = False,
    **sizes: Any,
) -> WhatIf:
    """What each action would gain. Its scenarios are the actions, best first.

    Args:
        sizes: of each kind of action; 0 leaves it out. As shares: `faster` (0.05), `rarer` (0.25), `shorter`
            (0.25) and `less_scrap` (0.5). As numbers: `more_machines` (1), `more_places` (a quarter more),
            `more_pallets` (a tenth more) and `more_repairers` (1).
        steps: the most actions in the sequence.
        maximum: the places that each buffer may have, as for `allocate_buffers`.
        method: "exact" leaves out what it cannot solve; "auto" solves exactly where that is quick.
        seed, threads, memory_limit_gb, progress: as for `evaluate`.

    Raises:
        ValueError: bad input; as TooLargeError, a line past the method's limits.
        SolverError: a solver did not converge, or failed its own check.
    """
    check_fit(line, one_of(METHODS, method, "method"))
    for name in sizes:
        one_of(tuple(each.name for each in fields(Sizes)), name, "argument")
    if line.machines > MOST_ROWS:
        raise TooLargeError(f"actions are ranked on lines of up to {MOST_ROWS} rows: compare some scenarios")
    most = checked_maxima(line, maximum)
    seed, steps, checked = whole_number(seed, "seed"), whole_number(steps, "steps"), Sizes(**sizes)
    resources = chosen_resources(threads, memory_limit_gb, progress)
    measuring, ranking, following, drawing = resources.shared(1, 5, steps, 2 * bool(line.pallets))
    with resources.in_force():
        result = measured(line, method, seed, measuring, most_work=WORK_OF_THE_PRESENT)
        ranker = Ranker(line, result, checked, most, method, seed)
        found = ranker.ranked(ranking)
        ranked = found.scenarios
        if fits_recursion(line) and any(each.gain_half_width > TOO_VAGUE for each in _added(ranked)):
            sharpening, following = following.shared(3, 1)
            found = _sharpened(ranker, found, sharpening, note=steps > 1)
            ranker = replace(ranker, sizes=replace(checked, more_machines=0))
            ranked = with_best([each for each in ranked if each not in _added(ranked)])
        sequence = in_sequence(ranker, ranked, steps, following)
        curve = _pallet_curve(line, result, seed, drawing)
    resources.progress(1.0)
    ended = (ENDS_EARLY,) * (0 < len(sequence) < steps)
    return replace(found, sequence=sequence, pallet_curve=curve, left_out=found.left_out + ended)


def _added(actions: Sequence[Scenario]) -> list[Scenario]:
    return [action for action in actions if action.kind == "more_machines"]


def _sharpened(ranker: Ranker, found: WhatIf, resources: Resources, note: bool) -> WhatIf:
    """Where added machines are too costly for a sequence, its work goes to the best of them."""
    vague = _added(found.scenarios)[0]
    sharp = ranker.afresh(ranker.line, vague, resources, 1, stream=1)
    ranked = sorted(
        (sharp if each is vague else each for each in found.scenarios), key=lambda each: -each.gain
    )
    sentence = "The sequence leaves out added machines, with which this line is too costly to simulate."
    return replace(found, scenarios=with_best(ranked), left_out=found.left_out + (sentence,) * note)


def _pallet_curve(line: Line, present: Result, seed: int, resources: Resources) -> tuple[PalletPoint, ...]:
    if not line.pallets:
        return ()
    numbers = set(np.rint(np.multiply(PALLETS_ON_CURVE, line.pallets)).astype(int).tolist())
    numbers = (numbers | {line.pallets + 1, line.pallets + 2} if line.pallets < 5 else numbers) - {
        0,
        line.pallets,
    }
    results = {line.pallets: present}
    for pallets, stage in zip(sorted(numbers), resources.shared(*[1] * len(numbers)), strict=True):
        with suppress(ValueError, SolverError):  # too few for the line's batches, say
            other = replace(line, pallets=pallets)
            results[pallets] = measured(
                other, "auto", seed, stage, precision=ROUGH, most_work=WORK_OF_A_LOOK / 5
            )
    return tuple(PalletPoint(n, each.throughput, each.time_in_line) for n, each in sorted(results.items()))
