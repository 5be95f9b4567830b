"""`python -m lineqa` is the `lineqa` command."""

from lineqa.cli.commands import main

main(prog_name="lineqa")
