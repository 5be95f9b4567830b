"""A line as a Markov chain, and what the analytic solvers share."""
