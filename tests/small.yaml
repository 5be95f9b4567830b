# Laid over config/ by the tests, so that the experiments beyond the paper run through their own rules in seconds.
timing_repeats: 1  # the baseline holds no timings
experiments:
  accuracy:
    methods: {auto: {precision: 0.005}}
    random:
      - &family
        labels: {length: "5", repairs: 0.3–3, buffers: 0–5}
        count: 2
        machines: [5, 5]
        processing_rates: [0.8, 1.25]
        availability: [0.8, 0.97]
        repair_cycles: [0.3, 3]
        buffers: [0, 5]
      - {<<: *family, labels: {length: "12", repairs: 5–20, buffers: 3–6}, machines: [12, 12], repair_cycles: [5, 20], buffers: [3, 6]}
  bottleneck:
    vary:
      - {name: position, values: [1, 4, 7]}
      - {name: alpha, field: failure_rates, machine: position, values: [0.4, 4]}
