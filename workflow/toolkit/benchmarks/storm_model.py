"""A line's throughput by the Storm model checker, a general solver of Markov chains, with its defaults."""

import tempfile
from pathlib import Path

from lineqa import Line


def prism_program(line: Line) -> str:
    """The same chain as ours, in the PRISM language. `n` counts a buffer's parts, and `d` is down."""
    variables = [f"n{i} : [0..{size + 1}] init 0;" for i, size in enumerate(line.buffers)]
    variables += [f"d{i} : bool init false;" for i in range(line.machines)]
    commands = []
    for i in range(line.machines):
        conditions, updates = [f"!d{i}"], []
        if i > 0:
            conditions.append(f"n{i - 1} > 0")
            updates.append(f"(n{i - 1}' = n{i - 1} - 1)")
        if i < line.machines - 1:
            conditions.append(f"n{i} <= {line.buffers[i]}")
            updates.append(f"(n{i}' = n{i} + 1)")
        working = " & ".join(conditions)
        commands += [
            f"[] {working} -> {line.processing_rates[i]} : {' & '.join(updates)};",
            f"[] {working} -> {line.failure_rates[i]} : (d{i}' = true);",
            f"[] d{i} -> {line.repair_rates[i]} : (d{i}' = false);",
        ]
    reward = f'rewards "parts" {working} : {line.processing_rates[-1]}; endrewards'
    return "\n".join(["ctmc", "module line", *variables, *commands, "endmodule", reward])


def storm_throughput(line: Line) -> float:
    import stormpy  # an optional extra

    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder, "line.prism")
        path.write_text(prism_program(line))
        program = stormpy.parse_prism_program(path, prism_compatibility=True)
    question = stormpy.parse_properties('R{"parts"}=? [LRA]', program)
    model = stormpy.build_model(program, question)
    return stormpy.model_checking(model, question[0]).get_value(model.initial_states[0])
