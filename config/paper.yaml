# The experiments of section 6. An experiment is a base line, the parameters to vary (every combination
# is a case), and the methods to run with their options. See README.md beside this file.
experiments:
  four_machines:
    line:
      processing_rates: [1, 1, 1, 1]
      failure_rates: [0.4, 0.4, 0.2, 0.1]
      repair_rates: [1, 1, 1, 1]
      buffers: [1, 1, 1]
    vary:
      - {name: M, field: buffers, values: [1, 2, 3, 4]}
      - {name: alpha_1, field: failure_rates, machine: 1, values: [0.4, 0.8, 1.2, 1.6, 2.0, 2.4, 2.8, 3.2, 3.6, 4.0]}
    threads: 1
    methods: {exact: {}, two-stage: {}, three-stage: {}, decomposition: {}}

  eight_machines:
    line:
      processing_rates: [1, 1, 1, 1, 1, 1, 1, 1]
      failure_rates: [0.1, 0.1, 0.1, 0.1, 0.4, 0.8, 1.2, 1.6]
      repair_rates: [4.9, 4.9, 4.9, 4.9, 4.9, 4.9, 4.9, 4.9]
      buffers: [9, 9, 9, 9, 1, 1, 1]
    vary:
      - name: case
        field: failure_rates
        values:
          - [0.1, 0.1, 0.1, 0.1, 0.4, 0.8, 1.2, 1.6]
          - [0.1, 0.1, 0.1, 0.1, 0.8, 1.2, 1.6, 2.0]
          - [0.1, 0.1, 0.1, 0.1, 1.2, 1.6, 2.0, 2.4]
          - [0.1, 0.1, 0.1, 0.1, 1.6, 2.0, 2.4, 2.8]
    seed: 2004
    threads: 1
    methods:
      exact: {}  # these two are not in the paper, and not part of `snakemake paper`
      decomposition: {}
      two-stage: {subsystem_method: exact-gauss}  # the paper names none
      three-stage: {subsystem_method: exact-compressed}  # its own method T
      simpy: {replications: 10, horizon: 3000, warmup: 0}

  # Not in the paper: its first subsystem with longer buffers, to time G, B and T and to watch T fail.
  long_buffers:
    line:
      processing_rates: [1, 1, 1]
      failure_rates: [0.4, 0.4, 0.2]
      repair_rates: [1, 1, 1]
      buffers: [2, 2]
    vary:
      - {name: M, field: buffers, values: [1, 2, 4, 6, 8, 9, 12, 16, 20, 24, 32, 40]}

# The chain of table 1 and of figures 2, 4 and 14. The paper gives its buffers, but no rates.
ordering_line:
  processing_rates: [1, 1, 1]
  failure_rates: [0.4, 0.4, 0.2]
  repair_rates: [1, 1, 1]
  buffers: [2, 2]

# The buffer sizes M that each figure shows.
figure_buffers:
  figure08: [1, 2, 3, 4]
  figure09: [2]
  figure10: [4]
  figure11: [1, 2]
  figure12: [1]

# A timing is the best of this many runs.
timing_repeats: 3
