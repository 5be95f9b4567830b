"""The commands, run in this process."""

import json
from pathlib import Path

from click.testing import CliRunner

from lineqa.cli.commands import main

LINES = Path(__file__).parents[1] / "config/lines"


def run(*arguments, status=0):
    result = CliRunner().invoke(main, list(map(str, arguments)), catch_exceptions=False)
    assert result.exit_code == status, result.output
    return result.stdout if status == 0 else result.stderr


def report(*arguments):
    return json.loads(run(*arguments, "--json"))
