"""Figures, claims and findings that the paper does not have."""
