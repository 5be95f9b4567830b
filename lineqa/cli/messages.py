"""The library's errors, in the command's words."""

import re
from collections.abc import Iterator
from contextlib import contextmanager

import click

from lineqa.model.errors import SolverError


@contextmanager
def errors_as_messages() -> Iterator[None]:
    try:
        yield
    except (ValueError, SolverError, OSError) as error:
        raise click.ClickException(re.sub(r"method='([a-z-]+)'", r"--method \1", str(error))) from error
    except MemoryError as error:
        raise click.ClickException("there is not enough memory: try --method simulation") from error
