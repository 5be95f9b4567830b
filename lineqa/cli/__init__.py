"""The `lineqa` command."""
