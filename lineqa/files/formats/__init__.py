"""From a file's bytes to its cells, whatever they are about."""
