"""The best few actions, each taken after those before it, since the bottleneck moves."""

from collections.abc import Sequence
from contextlib import suppress
from dataclasses import replace

from lineqa.improving.panel import change_to
from lineqa.improving.race import Race
from lineqa.improving.ranker import RANKED_WITH_CARE, SHARP, SHARP_ALONE, Ranker, Subject
from lineqa.improving.scenarios import Scenario, scenario_of
from lineqa.model.errors import SolverError, TooLargeError
from lineqa.model.line import Line
from lineqa.model.parts import Machine, scaled_cycle
from lineqa.runtime.resources import Resources
from lineqa.simulation.paces import fits_recursion

SCREENING, CHOOSING, MEASURING = 0.2, 0.2, 0.1  # a step, as shares of the first ranking's work
FINALISTS = 3


def in_sequence(
    ranker: Ranker, ranked: Sequence[Scenario], steps: int, resources: Resources
) -> tuple[Scenario, ...]:
    """No action is taken twice. It ends when none that is left can be seen to gain."""
    taken = [each for each in ranked if each.best][: min(steps, 1)]
    with suppress(TooLargeError, SolverError):  # the steps so far stand
        while 0 < (done := len(taken)) < steps:
            stage = resources.between((done - 1) / (steps - 1), done / (steps - 1))
            left = [each for each in ranked if taken[-1].settings.keys().isdisjoint(each.settings)]
            if not (step := _next(ranker, taken[-1], left, 3 * done, stage)):
                break
            taken.append(_after(taken[-1], step))
    return tuple(taken)


def _next(
    ranker: Ranker, last: Scenario, left: Sequence[Scenario], stream: int, resources: Resources
) -> Scenario | None:
    line, (screening, choosing, measuring) = ranker.line.changed(last.settings), resources.shared(1, 2, 1)
    subjects, screened = [tuple(each.settings) for each in left], False
    if not fits_recursion(line):  # the event engine cannot afford them all
        screened = fits_recursion(ranker.line)
        subjects = _screened(ranker, line, subjects, stream, screening) if screened else _promising(left)
    actions, changes = ranker.options(line, set(subjects))
    race = Race(changes, absolute=SHARP, strict=False, optional=not (screened or fits_recursion(line)))
    (found,) = ranker.raced(line, [race], choosing, CHOOSING, stream + 1)
    steps = (scenario_of(action, found, i, last.throughput) for i, action in enumerate(actions))
    step = max((each for each in steps if each.best or screened), key=lambda each: each.gain, default=None)
    if step and step.gain_half_width > SHARP_ALONE and not screened:
        step = ranker.afresh(line, step, measuring, MEASURING, stream + 2)  # it has probably been lucky
    return step if step and step.gain > 0 else None


def _screened(
    ranker: Ranker, line: Line, subjects: Sequence[Subject], stream: int, resources: Resources
) -> list[Subject]:
    """The few that gain most in a likeness of the line that the recursion can run."""
    actions, changes = ranker.options(line, set(subjects))
    like = _merged(line)
    alike = [change and change_to(like, _merged(change.after.of(line))) for change in changes]
    (found,) = ranker.raced(
        like, [Race(alike, FINALISTS, relative=0.1, absolute=SHARP)], resources, SCREENING, stream
    )
    gains = zip(found.shares, found.half_widths, actions, strict=True)
    sure = {
        tuple(action.settings): gain for gain, width, action in gains if gain and gain > (width or 0) + SHARP
    }
    return sorted(sure, key=lambda subject: -sure[subject])[:FINALISTS]


def _merged(line: Line) -> Line:
    """Machines side by side become one that does all their work, and whose stops cost as much in all."""

    def one(row: Machine) -> Machine:
        share = 1 / row.count
        stops = [
            replace(
                stop, mttr=stop.mttr * share, mtbf=stop.mtbf * (share if stop.counted_in == "work" else 1)
            )
            for stop in row.stops
        ]
        return replace(row, count=1, cycle_time=scaled_cycle(row, share), stops=stops)

    rows = [one(row) if row.count > 1 else row for row in line.rows]
    return Line.of(rows, blocking=line.blocking, mix=line.mix)


def _promising(ranked: Sequence[Scenario]) -> list[Subject]:
    """The best few, and for each row the action that may gain most, should that row become the bottleneck."""
    by_hope = sorted(ranked, key=lambda each: each.gain + each.gain_half_width)
    hopes = {each._row: each for each in by_hope}.values()
    return [tuple(each.settings) for each in (*ranked[:RANKED_WITH_CARE], *hopes)]


def _after(last: Scenario, step: Scenario) -> Scenario:
    """The half-widths add in full, since a winner among ties tends to have been lucky."""
    return replace(
        step,
        settings=last.settings | step.settings,
        gain=(1 + last.gain) * (1 + step.gain) - 1,
        gain_half_width=last.gain_half_width * (1 + step.gain) + step.gain_half_width * (1 + last.gain),
        method="exact" if last.method == step.method == "exact" else "simulation",
        best=True,
    )
