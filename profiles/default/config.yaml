# Snakemake reads this profile by itself, because it stands beside the Snakefile.
scheduler: greedy  # starts the longest jobs first, by their priorities, and calls no solver for that
rerun-incomplete: true
keep-going: true  # a mistake in one study stops no other
show-failed-logs: true
# Snakemake's own lock outlives a killed run and blocks the next. The Snakefile takes one that does not.
nolock: true
