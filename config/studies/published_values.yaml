# Lines whose values are known from elsewhere, each solved here and set against them. See docs/studies.md.
title: lineqa against published values and other solvers
methods: {auto: {precision: 0.0005}}  # exact where that is quick, and else simulated
measures: [throughput, buffer_contents]
cases:
  # Blocking before service, as in the paper.
  - name: 2 machines
    line: {processing_rates: [1, 1.1], failure_rates: [0.1, 0.2], repair_rates: [0.2, 0.4], buffers: [4]}
    published: {throughput: 1277035904383987/2451695784018168}
    source: the Storm model checker (stormpy 2.0), in exact arithmetic
  - name: 3 machines
    line: {processing_rates: [1, 1.2, 0.9], failure_rates: [0.05, 0.02, 0.01], repair_rates: [0.5, 0.1, 0.2], buffers: [2, 4]}
    published: {throughput: 0.621590393235}
    source: a separate sparse LU; Storm agrees to 1e-7
  - name: 3, buffers of 32
    line: {processing_rates: [1, 1, 1], failure_rates: [0.4, 0.4, 0.2], repair_rates: [1, 1, 1], buffers: [32, 32]}
    published: {throughput: 0.685234470109}
    source: a separate sparse LU
  - name: 3, buffers of 100
    line: &alike {processing_rates: [1, 1], failure_rates: [0.01, 0.01], repair_rates: [0.1, 0.1], buffers: [3]}
    machines: 3
    buffers: 100
    published: {throughput: 0.877916207984}
    source: a separate sparse LU, and Storm
  - name: 6 alike
    line: *alike
    machines: 6
    published: {throughput: 0.518138899}
    source: a separate matrix-free solver, and Storm
  - name: 7 alike
    line: *alike
    machines: 7
    published: {throughput: 0.500921758}
    source: a separate matrix-free solver, and Storm
  - name: 7 of the paper's 8
    line:
      processing_rates: [1, 1, 1, 1, 1, 1, 1]
      failure_rates: [0.1, 0.1, 0.1, 0.4, 0.8, 1.2, 1.6]
      repair_rates: [4.9, 4.9, 4.9, 4.9, 4.9, 4.9, 4.9]
      buffers: [9, 9, 9, 1, 1, 1]
    published: {throughput: 0.436918063}
    source: a separate matrix-free solver; Storm agrees to 2e-7
  - name: the paper's 8
    line:
      processing_rates: [1, 1, 1, 1, 1, 1, 1, 1]
      failure_rates: [0.1, 0.1, 0.1, 0.1, 0.4, 0.8, 1.2, 1.6]
      repair_rates: [4.9, 4.9, 4.9, 4.9, 4.9, 4.9, 4.9, 4.9]
      buffers: [9, 9, 9, 9, 1, 1, 1]
    published: {throughput: 0.436918063}
    source: a separate matrix-free solver, and plain Gauss–Seidel

  # Blocking after service.
  - name: 3 reliable
    line: &reliable {processing_rates: [1, 1, 1], failure_rates: [0, 0, 0], repair_rates: [0, 0, 0], buffers: [0, 0], blocking: after-service}
    published: {throughput: 22/39}
    source: a separate sparse LU; Ciw 3.2.7 simulates 0.563
  - name: Pichitlamken et al.
    line: *reliable
    processing_rates: [6, 7, 7]
    buffers: [11, 7]  # their (12, 8) counts the place in the machine
    published: {throughput: 5.776121751}
    source: the flow line of Pichitlamken, Nelson and Hong (2006) at its best split; the value is from a separate sparse LU
  # Its contents are quoted without an error. Those of the first two buffers lie under ours by 0.3% and 0.5%.
  - name: Mannheim
    line: *reliable
    machines: 10
    buffers: 5
    published: {throughput: 0.764, buffer_contents_1: 3.48, buffer_contents_2: 3.11, buffer_contents_9: 1.59}
    source: a University of Mannheim exercise, as quoted in github.com/anne-philippi/littles-lab, without its own error
  # The repair rate is inferred. The authors' script has 0.1, which does not give their values.
  - name: Sachs et al., 1
    line: &sachs {processing_rates: [1, 1], failure_rates: [0.005, 0.005], repair_rates: [0.05, 0.05], buffers: [1], blocking: after-service}
    published: {throughput: 0.6541}
    source: &table Sachs, Kiesmüller and Helber (2024), doi 10.1080/24725854.2024.2382803, table 2, with an inferred repair rate
  - name: Sachs et al., 2
    line: *sachs
    buffers: 2
    published: {throughput: 0.6927}
    source: *table
