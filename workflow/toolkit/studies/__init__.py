"""Users' own studies."""
