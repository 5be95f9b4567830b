"""An experiment's settings, its cases, and what solving them costs."""
