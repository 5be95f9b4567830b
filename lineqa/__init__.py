"""Serial production lines whose machines fail and whose buffers are finite.

The names in ``__all__`` are the public interface. The modules behind them are internal.
"""

from lineqa.files.lines.reading import read_line
from lineqa.improving.allocation import Allocation, allocate_buffers
from lineqa.improving.ranking import improve
from lineqa.improving.scenarios import Scenario, WhatIf
from lineqa.improving.what_if import compare, gains
from lineqa.methods import evaluate
from lineqa.model.errors import SolverError, TooLargeError
from lineqa.model.line import Line
from lineqa.model.parts import Machine, Stop
from lineqa.model.result import Result

__all__ = [
    "Allocation",
    "Line",
    "Machine",
    "Result",
    "Scenario",
    "SolverError",
    "Stop",
    "TooLargeError",
    "WhatIf",
    "allocate_buffers",
    "compare",
    "evaluate",
    "gains",
    "improve",
    "read_line",
]
