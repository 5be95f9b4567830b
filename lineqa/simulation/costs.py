"""What the simulators will cost, roughly. They choose their own effort, so these are allowances."""

from lineqa.model.line import Line
from lineqa.runtime.resources import Cost


def compiled_costs(line: Line, gigabytes: float) -> list[Cost]:
    return [Cost(0.3 * line.machines, 0)]


def simpy_costs(line: Line, gigabytes: float) -> list[Cost]:
    return [Cost(3 * line.machines, 0)]
