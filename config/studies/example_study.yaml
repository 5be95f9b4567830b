# Copy this file within its folder to start a study of your own, and run `snakemake studies`. See docs/studies.md.
title: What buffers gain, by how much cycle times vary
line: lines/three_machines.csv  # beside this file, or under config/
blocking: after-service
vary:
  - {name: places, field: buffers, values: [0, 1, 2, 4, 8, 16]}
  - {field: cycle_cv, values: [0, 0.5, 1]}
methods: [exact, simulation]  # exact refuses the cycles that are not exponential, and the report says so
measures: [throughput, time_in_line]
