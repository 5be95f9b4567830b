"""A line file, for users of Python. The reader is imported only when called, so lineqa starts quickly."""

import warnings
from pathlib import Path

from lineqa.model.line import Line


def read_line(path: str | Path, *, sheet: str | None = None, encoding: str | None = None) -> Line:
    """The line in a file of any format. Its unit of time is the hour, if the file has units.

    Each of the file's warnings is issued as a UserWarning. A file that is refused raises ValueError.
    """
    from lineqa.files.lines.line_file import read_line_file

    file = read_line_file(path, sheet, encoding)
    for sentence in file.warnings:
        warnings.warn(f"{path}: {sentence}", stacklevel=2)
    return file.line
