"""Simulators. They know the line, and nothing of its Markov chain."""
