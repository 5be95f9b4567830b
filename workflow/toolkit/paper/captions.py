"""What each figure and table shows, with its parameters as the config has them.

The results page and Snakemake's report both use these, so they have no markup.
"""

from collections.abc import Iterable

from lineqa import Line
from lineqa.model.line import RATES
from workflow.toolkit.paper.design import first_subsystem, lines_of

SYMBOLS = dict(zip(RATES, "μαβ", strict=True))
SUBSCRIPTS = str.maketrans("0123456789", "₀₁₂₃₄₅₆₇₈₉")
SOLVERS = {
    "exact-gauss": "G",
    "exact-block": "B",
    "exact-compressed": "T with iterative refinement",
    "exact": "our own exact solver",
}


def captions(config: dict) -> dict[str, str]:
    """By the name of the result's file."""
    experiments = config["experiments"]
    four, eight, long = (
        _parameters([line for _, line in lines_of(experiments[name])])
        for name in ("four_machines", "eight_machines", "long_buffers")
    )
    bottleneck = _parameters([Line(**experiments["bottleneck"]["line"])])
    on_four = {
        figure: f"{four}; all buffers have the size M = {', '.join(map(str, sizes))}"
        for figure, sizes in config["figure_buffers"].items()
    }
    probability = "The relative error of the largest state probability in the first subsystem"
    methods = experiments["eight_machines"]["methods"]
    runs = methods.get("simpy", {})
    two, three = (
        SOLVERS[methods.get(name, {}).get("subsystem_method", "exact")]
        for name in ("two-stage", "three-stage")
    )
    chain = _parameters([Line(**config["ordering_line"])])
    figure13_rates = _parameters([first_subsystem("eight_machines", [size] * 2) for size in (1, 2)])
    return {
        "figure02": f"The entries of Q that are not zero. {chain}.",
        "figure04": "The same Q in the order of appendix A, with a frame round each block.",
        "figure14": "The same Q in the order of appendix B. The frames are the smallest possible, so a "
        "diagonal block shows as blocks of 1.",
        "figure08": f"The exact probability that machine 1 is blocked. {on_four['figure08']}.",
        "figure09": f"{probability}. {on_four['figure09']}.",
        "figure10": f"{probability}. {on_four['figure10']}.",
        "figure11": "The relative error of throughput. The upper row follows the paper's definition, which "
        "is the output of the last machine, and so of the last subsystem. The lower row, on a finer scale, "
        f"shows the first subsystem. {on_four['figure11']}.",
        "figure12": f"{probability}, against the probability that machine 1 is blocked. "
        f"{on_four['figure12']}.",
        "figure13": f"Throughput by both decompositions, and by {runs.get('replications', 10)} simulations "
        f"of {runs.get('horizon', 'automatically chosen')} time units each, after a warm-up of "
        f"{runs.get('warmup', 'automatic length')}. The subsystems are solved by {three} (3-stage) and by "
        f"{two} (2-stage). {eight}.",
        "figure13_replications": "The throughput of each simulation behind figure 13.",
        "table1": f"The size of π₀ and of the largest block, for five orderings of Q. {chain}.",
        "table2": "The sizes of the chains, the iterations at both ends of the range of α₁, and the seconds "
        f"for the α₁ that needs most iterations. {four}; every buffer has M places.",
        "four_machines": f"Both decompositions against the exact solution, case by case. {four}.",
        "claims": "Each statement of the paper, with our test of it and the verdict.",
        "readings": "Where the paper can be read in two ways, what each reading gives.",
        "operations": f"The multiplications and divisions of G, B and T. {long}; both buffers have M places.",
        "exact_methods": "The round-off of G, B and T, as the largest error in any state's probability, and "
        "their times. Where a point is ringed, lineqa raises an error instead of answering. Both buffers "
        f"have M places. Figure 9's rates: {long}. Figure 13's: {figure13_rates}.",
        "eight_machines": "The exact throughputs of figure 13's lines, against the paper's intervals and "
        "both decompositions.",
        "accuracy": "The error of throughput on random lines, with one point for each line and method. "
        "Errors under 0.001% are drawn at that value.",
        "accuracy_timings": "The error of throughput on random lines, against the time taken.",
        "bottleneck": "The error of three subsystems' throughput, by the bottleneck's position and by the "
        f"blocking probability. Apart from the bottleneck's α, these are {bottleneck}.",
    }


def _parameters(lines: list[Line]) -> str:
    """What all the lines share is given as a number, and what varies by its symbol, with its values."""
    if len({line.machines for line in lines}) > 1:
        return "Lines of several lengths"
    shared, varied = [], {}
    for field, symbol in SYMBOLS.items():
        entries = []
        for number, values in enumerate(zip(*(getattr(line, field) for line in lines), strict=True), 1):
            if len(set(values)) == 1:
                entries.append(f"{values[0]:g}")
            else:
                entries.append(f"{symbol}{number}".translate(SUBSCRIPTS))
                varied[entries[-1]] = values
        shared.append(f"{symbol} = {entries[0] if len(set(entries)) == 1 else _in_brackets(entries)}")
    if len({tuple(line.buffers) for line in lines}) == 1:
        shared.append(f"buffers {_in_brackets(lines[0].buffers)}")
    words = f"{lines[0].machines} machines with {', '.join(shared)}"
    if not varied:
        return words
    cases = list(dict.fromkeys(zip(*varied.values(), strict=True)))
    if len(varied) > 1 and len(cases) <= 4:
        return f"{words}; in turn, {_in_brackets(varied)} = {', '.join(map(_in_brackets, cases))}"
    return f"{words}; {', '.join(varied)} from {min(map(min, cases)):g} to {max(map(max, cases)):g}"


def _in_brackets(values: Iterable[float | str]) -> str:
    return f"({', '.join(value if isinstance(value, str) else f'{value:g}' for value in values)})"
