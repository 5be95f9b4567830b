"""Writing files whole or not at all."""

from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path


@contextmanager
def whole_file(path: str | Path) -> Iterator[Path]:
    """A scratch path that becomes `path` once it is written."""
    target = Path(path)
    partial = _scratch(target)
    try:
        yield partial
        partial.replace(target)
    finally:
        partial.unlink(missing_ok=True)


def write_new(path: Path, data: bytes) -> None:
    """The system refuses a name that is taken, even by a link to nothing, in the step that creates it."""
    try:
        file = path.open("xb")
        try:
            with file:
                file.write(data)
        except BaseException:
            path.unlink()
            raise
    except FileExistsError:
        raise ValueError(f"{path} is there already, and was left as it is: choose another name") from None
    except OSError as error:
        raise ValueError(f"{path} cannot be written: {error.strerror}") from None


def check_writable(path: Path) -> None:
    """Raises the OSError with which `whole_file` would fail to begin."""
    _scratch(path).touch()
    _scratch(path).unlink()


def _scratch(path: Path) -> Path:
    return path.with_name(f".{path.name}.partial")


def as_text_cell(text: str) -> str:
    """A spreadsheet runs a CSV cell that begins like a formula, unless an apostrophe stands before it."""
    return f"'{text}" if text.startswith(("=", "+", "-", "@")) else text
