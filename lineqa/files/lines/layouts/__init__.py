"""Where in a sheet or a document the machines and the line's keys stand."""
