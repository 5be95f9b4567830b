"""What every method takes and returns, the checks of arguments, and what is raised."""
