"""A race of the actions on a line."""

from collections.abc import Collection, Sequence
from dataclasses import dataclass, replace

from lineqa.improving.actions import Action, Sizes, actions_on, as_changes
from lineqa.improving.gains import keeps_up, limiting_races, limits_from
from lineqa.improving.panel import Effort, raced
from lineqa.improving.race import Change, Gains, Race
from lineqa.improving.scenarios import Scenario, WhatIf, present_scenario, scenario_of
from lineqa.improving.what_if import glanced
from lineqa.model.line import Line
from lineqa.model.result import Result
from lineqa.runtime.resources import Resources
from lineqa.simulation.paces import fits_recursion

WORK_PER_ROW, FEWEST_ROWS_PAID, MOST_ROWS_PAID = 4e8, 10, 40
FOR_RECURSION = 1 / 4  # of the work; added machines need the event engine, which has the rest
PATIENCE = 2  # the seconds for which a race is solved exactly
RANKED_WITH_CARE, SHARP, SHARP_ALONE = 10, 2e-4, 1e-3
STREAM = 5

Subject = tuple[
    str, ...
]  # the names of an action's settings, which tell it from the others whatever its size


@dataclass(frozen=True)
class Ranker:
    """For a line with its evaluation, and for what some actions make of it."""

    line: Line
    result: Result
    sizes: Sizes
    maximum: Sequence[float]
    method: str
    seed: int

    def ranked(self, resources: Resources) -> WhatIf:
        """The bottleneck's changes are among the actions, unless those have another size."""
        line, result = self.line, self.result
        actions, changes = self.options(line)
        race = Race(changes, RANKED_WITH_CARE, absolute=SHARP, strict=False)
        if keeps_up(result):
            (found,) = self.raced(line, [race], resources.between(0, 0.5))
            limits = glanced(line, result, self.seed, resources.between(0.5, 1))
        else:
            # Twice, so that the bottleneck is sure of some work, and is then read from all the runs.
            limiting = limiting_races(line, until=0.5)
            *_, found, machines, pallets = self.raced(line, [*limiting, race, *limiting], resources)
            limits = limits_from(line, machines, pallets) if None not in machines.shares else None
        judged = [i for i, change in enumerate(changes) if not change or found.methods[i]]
        scenarios = (scenario_of(actions[i], found, i, result.throughput) for i in judged)
        return WhatIf(
            present=present_scenario("present", line, result, limits),
            scenarios=tuple(sorted(scenarios, key=lambda each: -each.gain)),
            left_out=_unsolved([action for i, action in enumerate(actions) if i not in judged]),
        )

    def afresh(
        self, line: Line, action: Scenario, resources: Resources, share: float, stream: int
    ) -> Scenario:
        """Its gain on that line, from a race of its own."""
        race = Race(self.options(line, [tuple(action.settings)])[1], relative=0, absolute=SHARP_ALONE)
        (found,) = self.raced(line, [race], resources, share, stream)
        gain, half_width = found.shares[0] or 0.0, found.half_widths[0] or 0.0
        throughput = action.throughput * (1 + gain) / (1 + action.gain)
        return replace(action, throughput=throughput, gain=gain, gain_half_width=half_width)

    def options(
        self, line: Line, only: Collection[Subject] | None = None
    ) -> tuple[list[Action], list[Change | None]]:
        """None gains nothing for sure: a line that keeps up gains only by losing fewer parts."""
        every = actions_on(line, self.sizes, self.maximum)
        found = as_changes(
            line, (each for each in every if only is None or tuple(each.settings) in only), self.sizes
        )
        destroys = any(stop.scraps_part for row in line.rows for stop in row.stops)
        idle = keeps_up(self.result) and not destroys
        changes = [None if idle and action.kind != "less_scrap" else change for action, change in found]
        return [action for action, _ in found], changes

    def raced(
        self, line: Line, races: Sequence[Race], resources: Resources, share: float = 1, stream: int = 0
    ) -> list[Gains]:
        """With a `share` of the first ranking's work. Each `stream` has random numbers of its own."""
        work = share * WORK_PER_ROW * min(max(line.machines, FEWEST_ROWS_PAID), MOST_ROWS_PAID)
        events = 1 - FOR_RECURSION * fits_recursion(line)
        effort = Effort(FOR_RECURSION * work, events * work, stretch=1.5, patience=PATIENCE)
        return raced(line, races, effort, (self.seed, STREAM, stream), resources, self.method)


def _unsolved(actions: Sequence[Action]) -> tuple[str, ...]:
    added = sum(action.kind == "more_machines" for action in actions)
    others = len(actions) - added
    sentences = {
        "Added machines are left out, since parallel machines cannot be solved exactly.": added,
        f"Actions left out, since solving them exactly needs too much memory: {others}.": others,
    }
    return tuple(filter(sentences.get, sentences))
