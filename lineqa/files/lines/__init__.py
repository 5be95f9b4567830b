"""From cells to a line. docs/line-files.md is the specification."""
