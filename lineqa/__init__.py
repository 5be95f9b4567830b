"""Serial production lines whose machines fail and whose buffers are finite.

The names in ``__all__`` are the public interface. The modules behind them are internal.
"""

from lineqa.errors import SolverError, TooLargeError
from lineqa.line import Line
from lineqa.methods import evaluate
from lineqa.result import Result

__all__ = ["Line", "Result", "SolverError", "TooLargeError", "evaluate"]
