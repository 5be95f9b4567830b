"""The choice of method, and the check of its options."""

from lineqa.line import Line
from lineqa.result import Result
from lineqa.validation import real_number, whole_number

EXACT_METHODS = ("exact", "exact-gauss", "exact-block", "exact-compressed")
_SIMULATION_OPTIONS = ("replications", "horizon", "warmup")
OPTIONS_OF = {
    "auto": _SIMULATION_OPTIONS,
    **dict.fromkeys(EXACT_METHODS, ()),
    "two-stage": ("subsystem_method",),
    "three-stage": ("subsystem_method",),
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
    subsystem_method: str | None = None,
) -> Result:
    """The long-run measures of a line.

    Args:
        method: "auto", "exact", "exact-gauss", "exact-block", "exact-compressed", "two-stage",
            "three-stage" or "simpy".
        seed: fixes a simulator's random numbers.
        replications: simulators: how many independent runs; 10 by default.
        horizon: simulators: the time measured in each run; by default from the line's time scales.
        warmup: simulators: the time discarded before that; likewise by default, and 0 turns it off.
        subsystem_method: the paper's decompositions: the exact method for each window.

    Raises:
        ValueError: bad input; as TooLargeError, a line past the method's limits.
        SolverError: the method did not converge, or failed its own check.
    """
    if not isinstance(line, Line):
        raise ValueError(f"line must be a lineqa.Line, not {type(line).__name__}")
    if not isinstance(method, str) or method not in OPTIONS_OF:
        raise ValueError(f"unknown method {method!r}: choose from {', '.join(OPTIONS_OF)}")
    seed = whole_number(seed, "seed")
    options: dict = {}
    if replications is not None:
        options["replications"] = whole_number(replications, "replications", least=2)
    if horizon is not None:
        options["horizon"] = real_number(horizon, "horizon")
    if warmup is not None:
        options["warmup"] = real_number(warmup, "warmup", zero_allowed=True)
    if subsystem_method is not None:
        if subsystem_method not in EXACT_METHODS:
            raise ValueError(
                f"unknown subsystem_method {subsystem_method!r}: choose from {', '.join(EXACT_METHODS)}"
            )
        options["subsystem_method"] = subsystem_method
    for name in options:
        if name not in OPTIONS_OF[method]:
            raise ValueError(f"{name} does not apply to method={method!r}")

    # Each solver is imported when it is first used, so that `import lineqa` stays quick.
    from lineqa.exact.solve import fits, solve_exactly

    if method == "auto":
        method = "exact" if fits(line, "exact") else "simpy"
    if method in EXACT_METHODS:
        return solve_exactly(line, method)
    if method == "simpy":
        from lineqa.simulation.simpy_model import simulate_simpy

        return simulate_simpy(line, seed, **options)
    from lineqa.decomposition.published import solve_published

    return solve_published(line, method, **options)
