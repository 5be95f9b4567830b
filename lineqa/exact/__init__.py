"""Exact solutions of the balance equations pi Q = 0."""
