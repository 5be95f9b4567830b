processing_rates: [1, 1.2, 0.9]
failure_rates: [0.05, 0.02, 0]
repair_rates: [0.5, 0.1, 0]
buffers: [2, 4]
