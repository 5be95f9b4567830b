"""Warnings on a file that was read: why its line may not be the one that was meant."""
