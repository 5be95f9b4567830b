"""The public `improve`: the actions open to an engineer, best first, and the best few in sequence."""

from collections.abc import Sequence
from contextlib import suppress
from dataclasses import dataclass, fields, replace
from typing import Any

import numpy as np

from lineqa.improving.actions import Action, Sizes, actions_on, as_changes
from lineqa.improving.gains import keeps_up, limiting_races, limits_from
from lineqa.improving.panel import METHODS, Effort, raced
from lineqa.improving.race import Change, Gains, Race
from lineqa.improving.scenarios import PalletPoint, Scenario, WhatIf, present_scenario, scenario_of
from lineqa.improving.slots import Limit, checked_maxima
from lineqa.improving.what_if import ROUGH, WORK_OF_A_LOOK, glanced, measured
from lineqa.methods import check_fit
from lineqa.model.errors import SolverError, TooLargeError
from lineqa.model.line import Line
from lineqa.model.result import Result
from lineqa.model.validation import one_of, whole_number
from lineqa.runtime.resources import Progress, Resources, chosen_resources
from lineqa.simulation.paces import fits_recursion

WORK_PER_ROW, FEWEST_ROWS_PAID, MOST_ROWS_PAID, MOST_ROWS = 4e8, 10, 50, 200
PATIENCE = 2  # the seconds for which each step is solved exactly
CHOOSING, MEASURING = 0.2, 0.1  # a later step, as shares of the first one's work
FOR_RECURSION = 1 / 4  # of the work, where added machines need the event engine as well
RANKED_WITH_CARE, SHARP, SHARP_STEP = 10, 2e-4, 1e-3
PALLETS_ON_CURVE = (0.2, 0.35, 0.5, 0.65, 0.8, 1.2, 1.5, 2)  # as multiples of the present number
STREAM = 5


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
        result = measured(line, method, seed, measuring)
        ranker = _Ranker(line, result, checked, most, method, seed)
        found = ranker.first(ranking)
        sequence = ranker.sequence(found.scenarios, steps, following)
        curve = _pallet_curve(line, result, seed, drawing)
    resources.progress(1.0)
    ended = ("The sequence ends early, since no further action surely gains.",) * (0 < len(sequence) < steps)
    return replace(found, sequence=sequence, pallet_curve=curve, left_out=found.left_out + ended)


@dataclass
class _Ranker:
    line: Line
    result: Result
    sizes: Sizes
    maximum: Sequence[float]
    method: str
    seed: int

    def first(self, resources: Resources) -> WhatIf:
        """The bottleneck's changes are among the actions, unless those have another size."""
        line, result = self.line, self.result
        options = as_changes(line, actions_on(line, self.sizes, self.maximum), self.sizes)
        race = Race(self._open(options), RANKED_WITH_CARE, absolute=SHARP, strict=False)
        if keeps_up(result):
            (found,) = self._raced(line, [race], 1, 0, resources.between(0, 0.5))
            limits = glanced(line, result, self.seed, resources.between(0.5, 1))
        else:
            # Twice, so that the bottleneck is sure of some work, and is then read from all the runs.
            limiting = limiting_races(line, until=0.5)
            *_, found, machines, pallets = self._raced(line, [*limiting, race, *limiting], 1, 0, resources)
            limits = limits_from(line, machines, pallets) if None not in machines.shares else None
        judged = [i for i, change in enumerate(race.changes) if not change or found.methods[i]]
        scenarios = (scenario_of(options[i][0], found, i, result.throughput) for i in judged)
        unsolved = [options[i][0] for i in range(len(options)) if i not in judged]
        return WhatIf(
            present=present_scenario("present", line, result, limits),
            scenarios=tuple(sorted(scenarios, key=lambda each: -each.gain)),
            left_out=_unsolved(unsolved),
        )

    def sequence(self, ranked: Sequence[Scenario], steps: int, resources: Resources) -> tuple[Scenario, ...]:
        """No action is taken twice. It ends when none that is left surely gains."""
        taken = [each for each in ranked if each.best][: min(steps, 1)]
        with suppress(TooLargeError, SolverError):  # the steps so far stand
            while 0 < len(taken) < steps:
                stage = resources.between((len(taken) - 1) / (steps - 1), len(taken) / (steps - 1))
                if not (step := self._next(taken, ranked, stage)):
                    break
                taken.append(_after(taken[-1], step))
        return tuple(taken)

    def _next(
        self, taken: Sequence[Scenario], ranked: Sequence[Scenario], resources: Resources
    ) -> Scenario | None:
        last, stream = taken[-1], 2 * len(taken)
        line = self.line.changed(last.settings)
        left = [each for each in ranked if last.settings.keys().isdisjoint(each.settings)]
        tried = {tuple(each.settings) for each in (left if fits_recursion(line) else _promising(left))}
        actions = (
            each for each in actions_on(line, self.sizes, self.maximum) if tuple(each.settings) in tried
        )
        options = as_changes(line, actions, self.sizes)
        race = Race(self._open(options), absolute=SHARP, strict=False)
        (found,) = self._raced(line, [race], CHOOSING, stream, resources.between(0, 0.7))
        sure = [i for i in found.best if (found.shares[i] or 0) > (found.half_widths[i] or 0)]
        if not sure:
            return None
        best = max(sure, key=lambda i: found.shares[i] or 0)
        action, change = options[best]
        if (found.half_widths[best] or 0) > SHARP_STEP:  # so the winner may have been lucky
            race, best = Race([change], relative=0, absolute=SHARP_STEP), 0
            (found,) = self._raced(line, [race], MEASURING, stream + 1, resources.between(0.7, 1))
        return scenario_of(action, found, best, last.throughput) if found.best else None

    def _open(self, options: Sequence[tuple[Action, Change]]) -> list[Change | None]:
        """None gains nothing for sure: a line that keeps up gains only by losing fewer parts."""
        destroys = any(stop.scraps_part for row in self.line.rows for stop in row.stops)
        idle = keeps_up(self.result) and not destroys
        return [None if idle and action.kind != "less_scrap" else change for action, change in options]

    def _raced(
        self, line: Line, races: Sequence[Race], share: float, stream: int, resources: Resources
    ) -> list[Gains]:
        work = share * WORK_PER_ROW * min(max(line.machines, FEWEST_ROWS_PAID), MOST_ROWS_PAID)
        events = 1 - FOR_RECURSION * fits_recursion(line)
        effort = Effort(FOR_RECURSION * work, events * work, patience=PATIENCE)
        return raced(line, races, effort, (self.seed, STREAM, stream), resources, self.method)


def _promising(ranked: Sequence[Scenario]) -> list[Scenario]:
    """The best few, and for each row the action that may gain most, should that row become the bottleneck."""
    by_hope = sorted(ranked, key=lambda each: each.gain + each.gain_half_width)
    return [*ranked[:RANKED_WITH_CARE], *{each._row: each for each in by_hope}.values()]


def _after(last: Scenario, step: Scenario) -> Scenario:
    """The half-widths add in full, since a winner among ties tends to have been lucky."""
    return replace(
        step,
        settings=last.settings | step.settings,
        gain=(1 + last.gain) * (1 + step.gain) - 1,
        gain_half_width=last.gain_half_width * (1 + step.gain) + step.gain_half_width * (1 + last.gain),
        method="exact" if last.method == step.method == "exact" else "simulation",
    )


def _unsolved(actions: Sequence[Action]) -> tuple[str, ...]:
    added = sum(action.kind == "more_machines" for action in actions)
    sentences = {
        "Added machines are left out, since parallel machines cannot be solved exactly.": added,
        f"{len(actions) - added} actions are left out: to solve them exactly needs too much memory.": (
            len(actions) - added
        ),
    }
    return tuple(filter(sentences.get, sentences))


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
