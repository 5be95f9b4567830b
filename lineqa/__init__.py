"""Serial production lines whose machines fail and whose buffers are finite.

The names in ``__all__`` are the public interface. The modules behind them are internal.
"""

from importlib import import_module
from typing import TYPE_CHECKING

# Each is imported on first use, so that a job which needs one small module does not wait for them all.
_NAMES_IN = {
    "files.lines.reading": ["read_line"],
    "improving.allocation": ["Allocation", "allocate_buffers"],
    "improving.ranking": ["improve"],
    "improving.scenarios": ["Scenario", "WhatIf"],
    "improving.what_if": ["compare", "gains"],
    "methods": ["evaluate"],
    "model.errors": ["SolverError", "TooLargeError"],
    "model.line": ["Line"],
    "model.parts": ["Machine", "Stop"],
    "model.result": ["Result"],
}

if TYPE_CHECKING:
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
else:

    def __getattr__(name: str) -> object:
        for module, names in _NAMES_IN.items():
            if name in names:
                return globals().setdefault(name, getattr(import_module(f"lineqa.{module}"), name))
        raise AttributeError(f"module 'lineqa' has no attribute {name!r}")

    def __dir__() -> list[str]:
        return sorted({*globals(), *__all__})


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
