"""The look of figures and of tables."""
