# Long enough for a job to be caught running.
line: lines/three_machines.csv
vary:
  - {name: places, field: buffers, values: [0, 1, 2, 3, 4, 5]}
methods:
  exact: {}
  simpy: {replications: 4, horizon: 150, warmup: 1}
measures: [throughput, blocked]
batches: 3
