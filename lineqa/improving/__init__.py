"""Where a line can be improved: its bottleneck, and the best places for buffers."""
