"""What a solver needs of the computer: limits and progress, threads, and compiled code."""
