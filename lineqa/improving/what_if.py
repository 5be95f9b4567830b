"""The public `compare` and `gains`."""

from collections.abc import Mapping, Sequence
from contextlib import suppress
from dataclasses import replace

from lineqa.exact.costs import QUICK_SECONDS, expected_seconds
from lineqa.improving import actions
from lineqa.improving.actions import FASTER
from lineqa.improving.gains import Limits, limits_of
from lineqa.improving.panel import METHODS, Effort, change_to, raced
from lineqa.improving.race import Gains, Race
from lineqa.improving.scenarios import Scenario, WhatIf, evaluated, present_scenario, scenario_of, with_best
from lineqa.improving.slots import slots
from lineqa.methods import check_fit, evaluate_within, simulated_or_exact
from lineqa.model.errors import SolverError, TooLargeError
from lineqa.model.line import Line
from lineqa.model.result import Result
from lineqa.model.validation import entries, one_of, text, whole_number
from lineqa.runtime.resources import Progress, Resources, chosen_resources

SHARP = 0.001  # the half-width of a gain at which a comparison ends
EFFORT = Effort(recursion=6e9, events=6e9, first_round=1 / 32, patience=0)  # for each scenario
PATIENCE = 1.0  # the seconds that an exact evaluation may take, where several are to come
ROUGH = 0.01  # the precision of an evaluation that is not made for its throughput
WORK_OF_A_LOOK = 1.5e9  # and the most that it may cost
WORK_OF_THE_PRESENT = 6e9
STREAM = 4


def compare(
    line: Line,
    *others: Line | Mapping[str, object],
    names: Sequence[str] | None = None,
    method: str = "auto",
    seed: int = 0,
    threads: int | None = None,
    memory_limit_gb: float | None = None,
    progress: bool | Progress = False,
) -> WhatIf:
    """What other lines gain over this one, and what else moves. Its scenarios begin with the line itself.

    Args:
        others: each a line in the same unit of time, or settings as `Line.changed` takes them.
        names: one for the line, and one for each of the others.
        method: "exact" or "simulation"; "auto" solves exactly where that is quick.
        seed, threads, memory_limit_gb, progress: as for `evaluate`.

    Raises:
        ValueError: bad input; as TooLargeError, a line past the method's limits.
        SolverError: a solver did not converge, or failed its own check.
    """
    check_fit(line, one_of(METHODS, method, "method"))
    if not others or not all(isinstance(other, Line | Mapping) for other in others):
        raise ValueError("give one or more scenarios, each a lineqa.Line or settings such as {'pallets': 12}")
    lines = [other if isinstance(other, Line) else line.changed(other) for other in others]
    for other in lines:
        check_fit(other, method)
    first, *called = _names(names, others)
    seed, resources = whole_number(seed, "seed"), chosen_resources(threads, memory_limit_gb, progress)
    own, *stages = resources.shared(1, *[2] * len(lines))
    with resources.in_force():
        result = measured(line, method, seed, own.between(0, 0.5), most_work=WORK_OF_THE_PRESENT)
        present = present_scenario(first, line, result, glanced(line, result, seed, own.between(0.5, 1)))
        found = [
            replace(
                _compared(line, result, other, method, seed, stage),
                name=name,
                settings={} if isinstance(given, Line) else dict(given),
            )
            for given, other, name, stage in zip(others, lines, called, stages, strict=True)
        ]
    resources.progress(1.0)
    scenarios = with_best([present, *found])
    return WhatIf(present=scenarios[0], scenarios=scenarios)


def gains(
    line: Line,
    *,
    seed: int = 0,
    threads: int | None = None,
    memory_limit_gb: float | None = None,
    progress: bool | Progress = False,
) -> WhatIf:
    """The bottleneck, and the gain from each row's being 5% faster and from one more place in each buffer.

    The arguments and errors are those of `evaluate`.
    """
    resources = chosen_resources(threads, memory_limit_gb, progress)
    result = evaluate_within(resources.between(0, 0.4), line, "auto", seed, bounded=True)
    with resources.in_force():
        limits = limits_of(line, result, whole_number(seed, "seed"), resources.between(0.4, 1))
    resources.progress(1.0)
    judged = [(actions.faster(line, row, FASTER), limits.faster, row) for row in range(line.machines)]
    if limits.longer:
        judged += [(actions.more_places(line, each, 1), limits.longer, each.rows[-1]) for each in slots(line)]
    if line.pallets and (more := limits.more_pallets):
        best = (0,) * (limits.by == "pallets")
        found = Gains((more.gain,), (more.gain_half_width,), ("simulation",), best)
        judged.append((actions.more_pallets(line.pallets, more.pallets - line.pallets), found, 0))
    return WhatIf(
        present=present_scenario("present", line, result, limits),
        scenarios=tuple(scenario_of(*each, result.throughput) for each in judged),
    )


def measured(
    line: Line, method: str, seed: int, resources: Resources, patience: float = PATIENCE, **options: float
) -> Result:
    """An evaluation of bounded effort, with less `patience` for an exact answer than "auto" has."""

    def by(method: str, **options: float) -> Result:
        return evaluate_within(resources, line, method, seed, bounded=True, **options)

    if method != "auto":
        return by(method) if method == "exact" else by(method, **options)
    seconds = expected_seconds(line, resources.gigabytes)
    return simulated_or_exact(lambda: by("simulation", **options), lambda: by("exact"), seconds, patience)


def glanced(line: Line, result: Result, seed: int, resources: Resources) -> Limits | None:
    if result.half_widths and result.half_widths.throughput > FASTER * result.throughput:
        return None  # no glance would show a gain in so much noise
    with suppress(TooLargeError, SolverError):  # the gains stand without a bottleneck
        limits = limits_of(line, result, seed, resources, glance=True)
        return limits._replace(faster=_settled(limits.faster))
    return None


def _settled(faster: Gains) -> Gains:
    """A glance has its answer once no row can gain as much as a comparison would show."""
    pairs = zip(faster.shares, faster.half_widths, strict=True)
    slight = all(gain is not None and gain + (width or 0) < SHARP for gain, width in pairs)
    return replace(faster, decided=True) if slight and not faster.best else faster


def _compared(
    line: Line, first: Result, other: Line, method: str, seed: int, resources: Resources
) -> Scenario:
    """Each scenario has a judge to itself, so that its gain does not depend on which others are asked for."""
    measuring, judging, glancing = resources.shared(1, 4, 1)
    patience = QUICK_SECONDS if first.method == "exact" else PATIENCE / 2
    result = measured(other, method, seed, measuring, patience, precision=ROUGH / 2, most_work=WORK_OF_A_LOOK)
    if first.method == result.method == "exact":
        gain, half_width, method = result.throughput / first.throughput - 1, 0.0, "exact"
    else:
        race = Race([change_to(line, other)], relative=0, absolute=SHARP)
        (found,) = raced(line, [race], EFFORT, (seed, STREAM), judging, method)
        gain, half_width, method = found.shares[0] or 0.0, found.half_widths[0] or 0.0, found.method
    return Scenario(
        name="",
        throughput=first.throughput * (1 + gain),
        gain=gain,
        gain_half_width=half_width,
        method=method,
        **evaluated(other, result, glanced(other, result, seed, glancing)),
    )


def _names(names: Sequence[str] | None, others: Sequence[Line | Mapping[str, object]]) -> list[str]:
    if names is None:
        return ["present"] + [
            f"scenario {i}"
            if isinstance(other, Line) or not other
            else ", ".join(f"{key}={value}" for key, value in other.items())
            for i, other in enumerate(others, 1)
        ]
    if isinstance(names, str) or len(given := entries(names, "names")) != len(others) + 1:
        raise ValueError(
            f"names needs {len(others) + 1} entries: one for the line, and one for each scenario"
        )
    return [text(name, "each of names") for name in given]
