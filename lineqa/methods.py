"""The table of methods, and `evaluate`. To add a method, write its module and give it a row."""

import math
from collections.abc import Callable
from dataclasses import dataclass, replace
from functools import partial
from pkgutil import resolve_name
from typing import Any, TypeVar

from lineqa.decomposition.costs import conserving_costs, published_costs
from lineqa.exact.costs import QUICK_SECONDS, elimination_costs, exact_costs, expected_seconds
from lineqa.model.errors import TooLargeError
from lineqa.model.features import (
    AFTER_SERVICE,
    EXTRAS,
    MANY_RATE_FACTORS,
    OTHER_CYCLES,
    RATE_FACTORS_ON_A_LONG_LINE,
    Feature,
)
from lineqa.model.line import Line
from lineqa.model.result import Result
from lineqa.model.validation import one_of, real_number, whole_number
from lineqa.runtime.resources import Cost, Progress, Resources, chosen_resources
from lineqa.simulation.costs import compiled_costs, simpy_costs, simulation_seconds
from lineqa.simulation.paces import fits_recursion

Answer = TypeVar("Answer")
BOUNDED_SECONDS = 60  # a bounded effort waits no longer for an exact answer, by the estimate


@dataclass(frozen=True)
class Method:
    """All that `evaluate`, the commands and the pipeline know of a method.

    Attributes:
        solver: "module:function", imported on first use so that `import lineqa` stays quick. It takes the
            line, the method's name, the resources and the options.
        costs: from a line and a memory limit in gigabytes, the cost of its first attempt and then of any
            that may take over. Empty if it will refuse the line.
        files: patterns under the folder of lineqa, for the code that gives its answers on a plain line with
            no rate factor. `SHARED_SOURCES` go without saying.
        options: those of `evaluate_within` that it takes.
        lacks: the features of a line that it cannot express.
        threaded: whether it gains from more than one thread.
    """

    solver: str
    costs: Callable[[Line, float], list[Cost]]
    files: tuple[str, ...]
    options: tuple[str, ...] = ()
    lacks: tuple[Feature, ...] = ()
    threaded: bool = False

    def sources(self, any_line: bool = False) -> list[str]:
        """Patterns for all its files. On some lines, either simulator calls on the event engine."""
        simulates = EXTRAS not in self.lacks
        return [*SHARED_SOURCES, *self.files, *["simulation/**/*.py"] * (any_line and simulates)]

    def expresses(self, line: Line) -> bool:
        return not any(feature.is_in(line) for feature in self.lacks)


def _automatic_costs(line: Line, gigabytes: float) -> list[Cost]:
    return METHODS[_first_choice(line, gigabytes)].costs(line, gigabytes)


SHARED_SOURCES = ("methods.py", "model/*.py", "runtime/*.py")
_EXACT = ("markov/*.py", "exact/*.py")
_RUNS = ("seed", "replications", "horizon", "warmup", "precision")
_ELIMINATION = Method(
    "lineqa.exact.solve:solve_exactly",
    elimination_costs,
    _EXACT,
    lacks=(
        EXTRAS,
        OTHER_CYCLES,
    ),
)
_PUBLISHED = Method(
    "lineqa.decomposition.published:solve_published",
    published_costs,
    (*_EXACT, "decomposition/published.py"),
    options=("subsystem_method",),
    lacks=(EXTRAS, OTHER_CYCLES, AFTER_SERVICE),
)
METHODS = {
    "auto": Method(
        "lineqa.methods:_solve_automatically",
        _automatic_costs,
        (*_EXACT, "simulation/*.py"),
        (*_RUNS, "bounded", "most_work"),
        threaded=True,
    ),
    "exact": replace(_ELIMINATION, costs=exact_costs, threaded=True),
    "exact-gauss": _ELIMINATION,
    "exact-block": _ELIMINATION,
    "exact-compressed": replace(_ELIMINATION, lacks=(EXTRAS, OTHER_CYCLES, AFTER_SERVICE)),
    "decomposition": Method(
        "lineqa.decomposition.conserving:solve_conserving",
        conserving_costs,
        (*_EXACT, "decomposition/*.py"),
        lacks=(EXTRAS, OTHER_CYCLES, RATE_FACTORS_ON_A_LONG_LINE),
        threaded=True,
    ),
    "two-stage": _PUBLISHED,
    "three-stage": _PUBLISHED,
    "simulation": Method(
        "lineqa.methods:_simulate",
        compiled_costs,
        ("simulation/*.py",),
        (*_RUNS, "bounded", "most_work"),
        lacks=(MANY_RATE_FACTORS,),
        threaded=True,
    ),
    "simpy": Method(
        "lineqa.simulation.simpy_model.runs:simulate",
        simpy_costs,
        ("simulation/simpy_model/*.py", "simulation/replications.py", "simulation/time_scales.py"),
        _RUNS,
    ),
}
EXACT_METHODS = tuple(name for name, method in METHODS.items() if method.files == _EXACT)


def evaluate(
    line: Line,
    method: str = "auto",
    *,
    seed: int = 0,
    replications: int | None = None,
    horizon: float | None = None,
    warmup: float | None = None,
    precision: float | None = None,
    subsystem_method: str | None = None,
    threads: int | None = None,
    memory_limit_gb: float | None = None,
    progress: bool | Progress = False,
) -> Result:
    """The long-run measures of a line.

    Args:
        method: "auto", "exact", "decomposition", "simulation"; or the paper's "exact-gauss", "exact-block",
            "exact-compressed", "two-stage", "three-stage" and "simpy".
        seed: fixes a simulator's random numbers.
        replications: simulators: how many independent runs.
        horizon: simulators: the time measured in each run; by default chosen from the line.
        warmup: simulators: the time discarded before that; likewise by default, and 0 turns it off.
        precision: simulators, instead of a horizon: the widest 95% half-width to accept, as a share of
            throughput. For "simulation" it is 0.002 by default.
        subsystem_method: the paper's decompositions: the exact method for each window.
        threads: the most cores to use; by default all that the environment allows.
        memory_limit_gb: "exact" refuses a line that needs more; by default 3/4 of what we may have.
        progress: True shows a percentage on standard error; a function is called with the share done.

    Raises:
        ValueError: bad input; as TooLargeError, a line past the method's limits.
        SolverError: the method did not converge, or failed its own check.
    """
    return evaluate_within(
        chosen_resources(threads, memory_limit_gb, progress),
        line,
        method,
        seed,
        replications=replications,
        horizon=horizon,
        warmup=warmup,
        precision=precision,
        subsystem_method=subsystem_method,
    )


def evaluate_within(
    resources: Resources, line: Line, method: str, seed: int, bounded: bool = False, **given: object
) -> Result:
    """If `bounded`, a simulation ends after `most_work`, with the interval that it has by then."""
    check_fit(line, one_of(tuple(METHODS), method, "method"))
    options = checked_options(method, **given)
    with resources.in_force():
        result = solve(line, method, resources, seed=whole_number(seed, "seed"), bounded=bounded, **options)
    resources.progress(1.0)
    return replace(result, _names=line.names)


def checked_options(method: str, **given: object) -> dict:
    checks: dict[str, Callable] = {
        "replications": partial(whole_number, least=2),
        "horizon": real_number,
        "warmup": partial(real_number, zero_allowed=True),
        "precision": real_number,
        "most_work": real_number,
        "subsystem_method": partial(one_of, EXACT_METHODS),
    }
    options = {name: checks[name](value, name) for name, value in given.items() if value is not None}
    for name in options:
        if name not in METHODS[method].options:
            raise ValueError(f"{name} does not apply to method={method!r}")
    if "precision" in options and "horizon" in options:
        raise ValueError("give precision or horizon, not both: each decides how long the runs are")
    if options.get("precision", 0) >= 1:
        raise ValueError("precision is a share of throughput, and must be under 1: 0.01 means 1%")
    return options


def check_fit(line: Line, method: str) -> None:
    """No method treats a line as something that it is not."""
    if not isinstance(line, Line):
        raise ValueError(f"line must be a lineqa.Line, not {type(line).__name__}")
    for feature in METHODS[method].lacks:
        if feature.is_in(line):
            raise ValueError(f"method={method!r} {feature.refusal.format(extras=', '.join(line.extras))}")


def solve(line: Line, method: str, resources: Resources, **options: Any) -> Result:
    """Run a method on a line that fits it, with those of the checked options that it takes."""
    row = METHODS[method]
    taken = {name: value for name, value in options.items() if name in row.options}
    return resolve_name(row.solver)(line, method, resources, **taken)


def simulated_or_exact(
    simulated: Callable[[], Answer], exact: Callable[[], Answer], exact_seconds: float, patience: float
) -> Answer:
    """Exact if that takes no more seconds than `patience`, or if it is possible and simulation is refused.

    Very long buffers and repairs trouble an exact solver less than a simulator.
    """
    if exact_seconds > patience:
        try:
            return simulated()
        except TooLargeError:
            if exact_seconds == math.inf:
                raise
    return exact()


def _simulate(line: Line, method: str, resources: Resources, **options: Any) -> Result:
    """By the recursion where that can express the line, as it is far quicker than the event engine."""
    fits = fits_recursion(line) and not (line.extras and "horizon" in options)
    engine = "long_run" if fits else "events.long_run"
    return resolve_name(f"lineqa.simulation.{engine}:simulate")(line, method, resources, **options)


def _simulator_for(line: Line) -> str:
    return "simulation" if METHODS["simulation"].expresses(line) else "simpy"


def _patience(line: Line, exact_seconds: float, bounded: bool = False, **options: Any) -> float:
    """The longest that "auto" waits for an exact answer: a few seconds, or as long as simulating takes."""
    if not QUICK_SECONDS < exact_seconds < math.inf or line.rate_factor is not None:
        return QUICK_SECONDS
    return min(simulation_seconds(line, **options), BOUNDED_SECONDS if bounded else math.inf)


def _first_choice(line: Line, gigabytes: float) -> str:
    seconds = expected_seconds(line, gigabytes)
    return "exact" if seconds <= _patience(line, seconds) else _simulator_for(line)


def _solve_automatically(line: Line, method: str, resources: Resources, **options: Any) -> Result:
    seconds = expected_seconds(line, resources.gigabytes)
    return simulated_or_exact(
        lambda: solve(line, _simulator_for(line), resources, **options),
        lambda: solve(line, "exact", resources),
        seconds,
        _patience(line, seconds, **options),
    )
