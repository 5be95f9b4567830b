"""The cases of the paper's section 6, and where a config departs from them.

They are stated here as well as in config/paper.yaml, since that file is there to be edited.
"""

from collections.abc import Iterable
from dataclasses import replace

from lineqa import Line
from lineqa.model.line import RATES, cycle_cvs
from workflow.toolkit.experiments.sweep import cases_of, checked_line

CASES: dict[str, list[tuple[dict, Line]]] = {
    "four_machines": [
        (
            {"M": size, "alpha_1": step * 4 / 10},
            Line([1] * 4, [step * 4 / 10, 0.4, 0.2, 0.1], [1] * 4, [size] * 3),
        )
        for size in range(1, 5)
        for step in range(1, 11)
    ],
    "eight_machines": [
        (
            {"case": case},
            Line([1] * 8, [0.1] * 4 + [(case + j) * 4 / 10 for j in range(4)], [4.9] * 8, [9] * 4 + [1] * 3),
        )
        for case in range(1, 5)
    ],
}
SIMULATION = {"replications": 10, "horizon": 3000, "warmup": 0}
FIGURE_BUFFERS = {"figure09": [2], "figure10": [4], "figure11": [1, 2], "figure12": [1]}
LONGEST_BUFFER = 9
LARGE_BUFFERS = [12, 16, 20, 24, 32, 40]  # the paper tries none, so these stand for what it says of them


def lines_of(experiment: dict) -> list[tuple[dict, Line]]:
    return [(labels, checked_line(labels, fields)) for labels, fields in cases_of(experiment)]


def first_subsystem(experiment: str, buffers: Iterable[int]) -> Line:
    """The first three machines of the paper's first case, with these buffers."""
    line = CASES[experiment][0][1]
    return replace(line, **{name: getattr(line, name)[:3] for name in RATES}, buffers=list(buffers))


def departures(config: dict) -> dict[str, str]:
    """A sentence for each part of the design that is not the paper's, by the name that claims know it by."""
    experiments, found = config["experiments"], {}
    for name, cases in CASES.items():
        ours, theirs = ({_identity(*case) for case in each} for each in (lines_of(experiments[name]), cases))
        if ours != theirs:
            found[name] = (
                f"`{name}` has {len(ours & theirs)} of the paper's {len(theirs)} cases, "
                f"and {len(ours - theirs)} more."
            )
    options = {"replications": 10} | experiments["eight_machines"]["methods"].get("simpy", {})
    if changed := [
        f"`{key}` is not {value}" for key, value in SIMULATION.items() if options.get(key) != value
    ]:
        found["simulation"] = f"In the simulation of figure 13, {' and '.join(changed)}."
    for figure, sizes in FIGURE_BUFFERS.items():
        if sorted(config["figure_buffers"][figure]) != sizes:
            found[figure] = f"`figure_buffers` of `{figure}` is not {sizes}."
    ours, theirs = (
        {_identity({}, line) for line in lines}
        for lines in (
            [line for labels, line in lines_of(experiments["long_buffers"]) if labels["M"] > LONGEST_BUFFER],
            [first_subsystem("four_machines", [size] * 2) for size in LARGE_BUFFERS],
        )
    )
    if ours != theirs:
        found["long_buffers"] = (
            f"Beyond {LONGEST_BUFFER} places, `long_buffers` is not the first three of the paper's four "
            f"machines with M = {LARGE_BUFFERS}."
        )
    return found


def _identity(labels: dict, line: Line) -> tuple:
    lists = (getattr(line, name) for name in (*RATES, "buffers"))
    return (frozenset(labels.items()), *lists, line.blocking, tuple(cycle_cvs(line)))
