"""Approximations that solve a few machines at a time."""
