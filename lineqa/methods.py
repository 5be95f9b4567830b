"""The choice of method, and the check of its options."""

from collections.abc import Callable
from functools import partial

from lineqa.errors import TooLargeError
from lineqa.exact.costs import QUICK_SECONDS, expected_seconds
from lineqa.line import Line, blocks_after_service, has_exponential_cycles
from lineqa.resources import Progress, Resources, chosen_resources
from lineqa.result import Result
from lineqa.validation import one_of, real_number, whole_number

EXACT_METHODS = ("exact", "exact-gauss", "exact-block", "exact-compressed")
_SIMULATION_OPTIONS = ("replications", "horizon", "warmup", "precision")
OPTIONS_OF = {
    "auto": _SIMULATION_OPTIONS,
    **dict.fromkeys(EXACT_METHODS, ()),
    "decomposition": (),
    "two-stage": ("subsystem_method",),
    "three-stage": ("subsystem_method",),
    "simulation": _SIMULATION_OPTIONS,
    "simpy": _SIMULATION_OPTIONS,
}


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
        memory_limit_gb: "exact" refuses a line that needs more; by default 3/4 of the machine's memory.
        progress: True shows a percentage on standard error; a function is called with the share done.

    Raises:
        ValueError: bad input; as TooLargeError, a line past the method's limits.
        SolverError: the method did not converge, or failed its own check.
    """
    check_fit(line, one_of(tuple(OPTIONS_OF), method, "method"))
    options = checked_options(
        method,
        replications=replications,
        horizon=horizon,
        warmup=warmup,
        precision=precision,
        subsystem_method=subsystem_method,
    )
    resources = chosen_resources(threads, memory_limit_gb, progress)
    with resources.in_force():
        result = _solve(line, method, whole_number(seed, "seed"), options, resources)
    resources.progress(1.0)
    return result


def checked_options(method: str, **given: object) -> dict:
    checks: dict[str, Callable] = {
        "replications": partial(whole_number, least=2),
        "horizon": real_number,
        "warmup": partial(real_number, zero_allowed=True),
        "precision": real_number,
        "subsystem_method": partial(one_of, EXACT_METHODS),
    }
    options = {name: checks[name](value, name) for name, value in given.items() if value is not None}
    for name in options:
        if name not in OPTIONS_OF[method]:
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
    if not has_exponential_cycles(line) and method not in ("auto", "simulation", "simpy"):
        raise ValueError(
            f"method={method!r} needs exponential cycles, and this line has a cycle_cv other than 1: "
            "use method='auto', which simulates it"
        )
    if blocks_after_service(line) and method in ("exact-compressed", "two-stage", "three-stage"):
        raise ValueError(
            f"method={method!r} is the paper's, for blocking before service, and this line blocks after "
            "service: use method='exact' or method='decomposition'"
        )
    if line.rate_factor is not None and method == "simulation":
        raise ValueError(
            "method='simulation' cannot express a rate_factor: use method='simpy' or method='exact'"
        )


def _solve(line: Line, method: str, seed: int, options: dict, resources: Resources) -> Result:
    """Each solver is imported when it is first used, so that `import lineqa` stays quick."""
    if method == "auto":
        return _solve_automatically(line, seed, options, resources)
    if method in EXACT_METHODS:
        from lineqa.exact.solve import solve_exactly

        return solve_exactly(line, method, resources)
    if method == "decomposition":
        from lineqa.decomposition.conserving import solve_conserving

        return solve_conserving(line, resources)
    if method in ("two-stage", "three-stage"):
        from lineqa.decomposition.published import solve_published

        return solve_published(line, method, resources, **options)
    if method == "simpy":
        from lineqa.simulation.simpy_model import SIMPY

        return SIMPY.simulate(line, seed, resources, **options)
    from lineqa.simulation.recursion import COMPILED

    return COMPILED.simulate(line, seed, resources, **options)


def _solve_automatically(line: Line, seed: int, options: dict, resources: Resources) -> Result:
    seconds = expected_seconds(line, resources.gigabytes)
    if seconds > QUICK_SECONDS:
        try:
            return _solve(
                line, "simulation" if line.rate_factor is None else "simpy", seed, options, resources
            )
        except TooLargeError:  # very long buffers or repairs, which trouble an exact solver less
            if seconds == float("inf"):
                raise
    return _solve(line, "exact", seed, {}, resources)
