# The two experiments that go beyond the paper. For a study of your own, see studies/example_study.yaml.
experiments:
  # Accuracy against time. Method `decomposition` was tuned on lines from other seeds.
  accuracy:
    seed: 2026
    timed: processor  # which other jobs hardly disturb, so these need not run alone
    threads: 1
    methods:
      # The truth. The offset keeps its random numbers apart from those of the simulator that is judged.
      auto: {precision: 0.001, seed_offset: 1}
      two-stage: {}
      three-stage: {}
      decomposition: {}
      simulation: {}
    random:
      - &family
        labels: {length: 5–8, repairs: 0.3–3, buffers: 0–5}
        count: 3
        machines: [5, 8]
        processing_rates: [0.8, 1.25]
        availability: [0.8, 0.97]
        repair_cycles: [0.3, 3]
        buffers: [0, 5]
      - {<<: *family, labels: {length: 5–8, repairs: 0.3–3, buffers: 3–20}, machines: [5, 8], repair_cycles: [0.3, 3], buffers: [3, 20]}
      - {<<: *family, labels: {length: 5–8, repairs: 5–100, buffers: 0–5}, machines: [5, 8], repair_cycles: [5, 100], buffers: [0, 5]}
      - {<<: *family, labels: {length: 5–8, repairs: 5–100, buffers: 3–20}, machines: [5, 8], repair_cycles: [5, 100], buffers: [3, 20]}
      - {<<: *family, labels: {length: 5–8, repairs: 0.3–100, buffers: 0–5}, machines: [5, 8], repair_cycles: [0.3, 100], buffers: [0, 5]}
      - {<<: *family, labels: {length: 5–8, repairs: 0.3–100, buffers: 3–20}, machines: [5, 8], repair_cycles: [0.3, 100], buffers: [3, 20]}
      - {<<: *family, labels: {length: 9–14, repairs: 0.3–3, buffers: 0–5}, machines: [9, 14], repair_cycles: [0.3, 3], buffers: [0, 5]}
      - {<<: *family, labels: {length: 9–14, repairs: 0.3–3, buffers: 3–20}, machines: [9, 14], repair_cycles: [0.3, 3], buffers: [3, 20]}
      - {<<: *family, labels: {length: 9–14, repairs: 5–100, buffers: 0–5}, machines: [9, 14], repair_cycles: [5, 100], buffers: [0, 5]}
      - {<<: *family, labels: {length: 9–14, repairs: 5–100, buffers: 3–20}, machines: [9, 14], repair_cycles: [5, 100], buffers: [3, 20]}
      - {<<: *family, labels: {length: 9–14, repairs: 0.3–100, buffers: 0–5}, machines: [9, 14], repair_cycles: [0.3, 100], buffers: [0, 5]}
      - {<<: *family, labels: {length: 9–14, repairs: 0.3–100, buffers: 3–20}, machines: [9, 14], repair_cycles: [0.3, 100], buffers: [3, 20]}
      - {<<: *family, labels: {length: 15–20, repairs: 0.3–3, buffers: 0–5}, machines: [15, 20], repair_cycles: [0.3, 3], buffers: [0, 5]}
      - {<<: *family, labels: {length: 15–20, repairs: 0.3–3, buffers: 3–20}, machines: [15, 20], repair_cycles: [0.3, 3], buffers: [3, 20]}
      - {<<: *family, labels: {length: 15–20, repairs: 5–100, buffers: 0–5}, machines: [15, 20], repair_cycles: [5, 100], buffers: [0, 5]}
      - {<<: *family, labels: {length: 15–20, repairs: 5–100, buffers: 3–20}, machines: [15, 20], repair_cycles: [5, 100], buffers: [3, 20]}
      - {<<: *family, labels: {length: 15–20, repairs: 0.3–100, buffers: 0–5}, machines: [15, 20], repair_cycles: [0.3, 100], buffers: [0, 5]}
      - {<<: *family, labels: {length: 15–20, repairs: 0.3–100, buffers: 3–20}, machines: [15, 20], repair_cycles: [0.3, 100], buffers: [3, 20]}

  # Where the blocking arises. As in the paper, a machine becomes the bottleneck by failing more often.
  bottleneck:
    line:
      processing_rates: [1, 1, 1, 1, 1, 1, 1]
      failure_rates: [0.1, 0.1, 0.1, 0.1, 0.1, 0.1, 0.1]
      repair_rates: [1, 1, 1, 1, 1, 1, 1]
      buffers: [2, 2, 2, 2, 2, 2]
    vary:
      - {name: position, values: [1, 2, 3, 4, 5, 6, 7]}
      - {name: alpha, field: failure_rates, machine: position, values: [0.4, 1, 2, 4]}
    threads: 1
    methods: {exact: {}, two-stage: {}, three-stage: {}, decomposition: {}}
