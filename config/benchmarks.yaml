# `snakemake benchmarks`. A named line's processing rates are 1, and one number stands for all its machines.
benchmarks:
  against_storm:
    - {name: "6 machines, buffers of 3", machines: 6, failure_rates: 0.01, repair_rates: 0.1, buffers: 3}
    - {name: "3 machines, buffers of 100", machines: 3, failure_rates: 0.01, repair_rates: 0.1, buffers: 100}
    - {name: "7 machines, buffers of 3", machines: 7, failure_rates: 0.01, repair_rates: 0.1, buffers: 3}
    - name: "7 machines, the paper's rates"
      machines: 7
      failure_rates: [0.1, 0.1, 0.1, 0.4, 0.8, 1.2, 1.6]
      repair_rates: 4.9
      buffers: [9, 9, 9, 1, 1, 1]

  exact:
    - &eight
      name: "the paper's 8 machines, case 1"
      machines: 8
      failure_rates: [0.1, 0.1, 0.1, 0.1, 0.4, 0.8, 1.2, 1.6]
      repair_rates: 4.9
      buffers: [9, 9, 9, 9, 1, 1, 1]
    - {<<: *eight, name: "case 2", failure_rates: [0.1, 0.1, 0.1, 0.1, 0.8, 1.2, 1.6, 2.0]}
    - {<<: *eight, name: "case 3", failure_rates: [0.1, 0.1, 0.1, 0.1, 1.2, 1.6, 2.0, 2.4]}
    - {<<: *eight, name: "case 4", failure_rates: [0.1, 0.1, 0.1, 0.1, 1.6, 2.0, 2.4, 2.8]}
    - &plain {name: "2 machines, buffer of 100,000", machines: 2, failure_rates: 0.01, repair_rates: 0.1, buffers: 100000}
    - {<<: *plain, name: "3 machines, buffers of 200", machines: 3, buffers: 200}

  # The same machines with both kinds of blocking.
  after_service:
    - {name: "7 machines, buffers of 3", machines: 7, failure_rates: 0.01, repair_rates: 0.1, buffers: 3}
    - {name: "4 machines, buffers of 30", machines: 4, failure_rates: 0.01, repair_rates: 0.1, buffers: 30}
    - {name: "3 machines, buffers of 200", machines: 3, failure_rates: 0.01, repair_rates: 0.1, buffers: 200}

  growth:
    - &more {name: "more machines, buffers of 3", machines: 3, failure_rates: 0.01, repair_rates: 0.1, buffers: 3}
    - {<<: *more, machines: 4}
    - {<<: *more, machines: 5}
    - {<<: *more, machines: 6}
    - {<<: *more, machines: 7}
    - {<<: *more, machines: 8}
    - &longer {name: "4 machines, longer buffers", machines: 4, failure_rates: 0.01, repair_rates: 0.1, buffers: 2}
    - {<<: *longer, buffers: 5}
    - {<<: *longer, buffers: 10}
    - {<<: *longer, buffers: 20}
    - {<<: *longer, buffers: 40}
    - {<<: *longer, buffers: 70}
    - &two {name: "2 machines, longer buffer", machines: 2, failure_rates: 0.01, repair_rates: 0.1, buffers: 100}
    - {<<: *two, buffers: 3000}
    - {<<: *two, buffers: 100000}
    - {<<: *two, buffers: 500000}

  simulators:
    - {name: "10 machines, a failure in 100 parts", machines: 10, failure_rates: 0.01, repair_rates: 0.1, buffers: 5}
    - name: "the paper's 8 machines, case 1"
      machines: 8
      failure_rates: [0.1, 0.1, 0.1, 0.1, 0.4, 0.8, 1.2, 1.6]
      repair_rates: 4.9
      buffers: [9, 9, 9, 9, 1, 1, 1]

  # Random lines. Each is also simulated, to the precision given.
  decomposition:
    - &twenty
      labels: {name: "20 machines, buffers of 3 to 20, repairs of 0.3 to 3", precision: 0.001}
      count: 1
      machines: [20, 20]
      processing_rates: [0.8, 1.25]
      availability: [0.8, 0.97]
      repair_cycles: [0.3, 3]
      buffers: [3, 20]
    - {<<: *twenty, labels: {name: "repairs of 5 to 100", precision: 0.002}, repair_cycles: [5, 100]}
    - {<<: *twenty, labels: {name: "repairs of 0.3 to 100", precision: 0.002}, repair_cycles: [0.3, 100]}
    - &hundred
      <<: *twenty
      labels: {name: "100 machines, buffers of 0 to 5, repairs of 0.3 to 3", precision: 0.001}
      machines: [100, 100]
      buffers: [0, 5]
    - {<<: *hundred, labels: {name: "repairs of 5 to 100", precision: 0.003}, repair_cycles: [5, 100]}
    - {<<: *hundred, labels: {name: "repairs of 0.3 to 100", precision: 0.003}, repair_cycles: [0.3, 100]}
    - {<<: *twenty, labels: {name: "after service: 20 machines, repairs of 0.3 to 3", precision: 0.001}, blocking: after-service}
    - {<<: *twenty, labels: {name: "repairs of 5 to 100", precision: 0.002}, repair_cycles: [5, 100], blocking: after-service}
    - {<<: *twenty, labels: {name: "repairs of 0.3 to 100", precision: 0.002}, repair_cycles: [0.3, 100], blocking: after-service}

  allocation:
    - &ten
      <<: *twenty
      labels: {name: "10 machines, repairs of 0.3 to 3", total: 50}
      machines: [10, 10]
    - {<<: *ten, labels: {name: "repairs of 5 to 100", total: 50}, repair_cycles: [5, 100]}
    - {<<: *ten, labels: {name: "after service, fixed cycles", total: 50}, repair_cycles: [5, 100], blocking: after-service, cycle_cv: 0}
    - {<<: *twenty, labels: {name: "20 machines, repairs of 0.3 to 3", total: 100}}
    - {<<: *twenty, labels: {name: "repairs of 5 to 100", total: 100}, repair_cycles: [5, 100]}
    - labels: {name: "20 like machines, fixed cycles, after service", total: 430}
      count: 1
      machines: [20, 20]
      processing_rates: [1, 1]
      availability: [0.909090909091, 0.909090909091]
      repair_cycles: [10, 10]
      buffers: [22, 22]
      blocking: after-service
      cycle_cv: 0

  # A file's line may be repeated up to so many `machines`, and its buffers made so many times as long.
  plants:
    - &bottles {name: bottles, file: config/lines/plants/bottles.csv}
    - &cans {name: cans, file: config/lines/plants/cans.csv}
    - &snacks {name: snacks, file: config/lines/plants/snacks.csv}
    - &smt {name: smt, file: config/lines/plants/smt.csv}
    - &machining {name: machining, file: config/lines/plants/machining.csv}
    - &body {name: body, file: config/lines/plants/body.csv}
    - &presses {name: presses, file: config/lines/plants/presses.csv}
    - {<<: *bottles, name: "bottles, buffers × 10", buffers_times: 10}
    - {<<: *cans, name: "cans, buffers × 10", buffers_times: 10}
    - {<<: *bottles, name: "bottles × 10", machines: 70}
    - {<<: *body, name: "body, first 20", machines: 20}
    - {<<: *body, name: "body, repeated", machines: 200}
  against_peers: [*bottles, *cans, *snacks, *smt, *machining, *body]
  plant_coverage:
    - {<<: *bottles, runs: 400}
    - {<<: *cans, runs: 400}
    - {<<: *snacks, runs: 200}
    - {<<: *smt, runs: 200}
    - {<<: *machining, runs: 400}
    - {<<: *body, runs: 200}
    - {<<: *presses, runs: 200}
    - {name: machining_cell, file: config/lines/machining_cell.csv, runs: 200}
    - {name: assembly_loop, file: config/lines/assembly_loop.csv, runs: 200}

  # So many `copies` of a line, end to end.
  event_engine:
    - &cell {name: machining_cell, file: config/lines/machining_cell.csv}
    - {<<: *cell, name: "× 4", copies: 4}
    - {<<: *cell, name: "× 16", copies: 16}
    - {<<: *cell, name: "× 64", copies: 64}

  # With `page`, what --html adds is timed too.
  questions:
    - {name: evaluate config/lines/machining_cell.csv, target: "5 s, ±0.2%", page: true}
    - {name: evaluate config/lines/bottling_hall.yaml, target: "10 s, ±0.5%"}
    - {name: evaluate config/lines/assembly_loop.csv}
    - {name: evaluate config/lines/machining_cell.csv --period 8h}
    - &compare {name: compare config/lines/plants/bottles.csv --set filler.mttr=3min, target: "4 s, ±0.1%"}
    - {<<: *compare, name: compare config/lines/plants/cans.csv --set bodymaker.mtbf=3h}
    - {<<: *compare, name: compare config/lines/plants/snacks.csv --set seal.buffer_after=100}
    - {<<: *compare, name: compare config/lines/plants/smt.csv --set printer.cycle_time=20s}
    - {<<: *compare, name: compare config/lines/plants/machining.csv --set OP30.mttr=120min}
    - {<<: *compare, name: compare config/lines/plants/body.csv --set ST003.mttr=3min, page: true}
    - {<<: *compare, name: compare config/lines/plants/cans.csv --set decorator.count=2}
    - {name: improve config/lines/machining_cell.csv, target: 10 s}
    - {name: improve config/lines/assembly_loop.csv, target: 10 s}
    - {name: improve config/lines/plants/machining.csv, target: 10 s}
    - {name: improve config/lines/plants/bottles.csv, target: 10 s}
    - {name: improve config/lines/plants/cans.csv, target: 10 s}
    - {name: improve config/lines/plants/body.csv, target: 40 s, page: true}

  commands:
    - {name: --help}
    - {name: evaluate config/lines/three_machines.csv}
    - {name: evaluate config/lines/three_machines.csv --cycle-cv 0}
    - {name: evaluate config/lines/assembly.csv}
    - {name: allocate config/lines/plants/bottles.csv --total 12860}
    - {name: reproduce DIR --cores 8}
    - name: reproduce DIR results/studies/large/README.md
      study:
        line: lines/three_machines.csv
        vary:
          - {field: processing_rates, machine: lathe, values: {from: 51, to: 150, step: 1}}
          - {field: buffers, machine: saw, values: {from: 0, to: 9, step: 1}}
          - {field: buffers, machine: lathe, values: {from: 0, to: 9, step: 1}}
        methods: [auto]

# How often the 95% intervals cover the exact value, with each simulator's default settings.
experiments:
  simulation_coverage:
    seed: 1
    batches: 2
    methods: {exact: {}, simulation: {}}
    random:
      - &quick
        labels: {regime: "short repairs, short buffers"}
        count: 250
        machines: [2, 5]
        processing_rates: [0.8, 1.25]
        availability: [0.8, 0.97]
        repair_cycles: [0.3, 3]
        buffers: [0, 5]
      - &repairs {<<: *quick, labels: {regime: "long repairs"}, repair_cycles: [20, 100]}
      - &buffers {<<: *quick, labels: {regime: "long buffers"}, machines: [2, 3], buffers: [30, 80]}
      - &both {<<: *buffers, labels: {regime: "long repairs, long buffers"}, repair_cycles: [20, 100]}
      - {<<: *quick, labels: {regime: "after service"}, machines: [2, 4], repair_cycles: [0.3, 100], blocking: after-service}
      - {<<: *quick, labels: {regime: "rare long failures"}, machines: [2, 3], availability: [0.97, 0.9999], repair_cycles: [10, 100000], buffers: [0, 20]}
  simpy_coverage:
    seed: 2
    batches: 4
    methods: {exact: {}, simpy: {}}
    random:
      - {<<: *quick, count: 80, machines: [2, 3]}
      - {<<: *repairs, count: 80, machines: [2, 3]}
      - {<<: *buffers, count: 80}
      - {<<: *both, count: 80}
