"""An answer as plain data, and its forms: the terminal, JSON, plots and the page."""
