# Numbers printed in L. Qiu and S. Suzuki, "Solution methods for a production line with machine failures
# and intermediate buffers", Transactions of the Operations Research Society of Japan 47, 2004.
# They are only ever compared with ours.
published:
  table1:
    ordering: [keep-all, greedy, appendix-b, appendix-a, keep-none]
    kept: [74, 15, 12, 8, 0]
    largest_block: [0, 1, 4, 8, 74]
  table2:
    M: [1, 2, 3, 4]
    states: [144, 456, 1056, 2040]
    subsystem_states_2: [8, 12, 16, 20]
    subsystem_states_3: [34, 74, 130, 202]
    iterations_2_alpha_0.4: [6, 6, 5, 5]
    iterations_2_alpha_4: [4, 4, 3, 3]
    iterations_3_alpha_0.4: [4, 4, 3, 3]
    iterations_3_alpha_4: [3, 3, 3, 3]
    seconds_exact_G: [0.332, 3.044, 33.66, 238.8]
    seconds_2_stage: [0.000, 0.000, 0.000, 0.000]
    seconds_3_stage_G: [0.001, 0.412, 0.966, 1.572]
    seconds_3_stage_B: [0.002, 0.355, 0.481, 0.794]
    seconds_3_stage_T: [0.001, 0.093, 0.141, 0.310]
  figure13:
    case: [1, 2, 3, 4]
    ci95_low: [0.425, 0.402, 0.372, 0.358]
    ci95_high: [0.447, 0.422, 0.392, 0.378]
  # Section 6, in words: the worst error in figures 9 and 10, and the iterations after which nothing moves.
  worst_state_error_percent: {two-stage: 7, three-stage: 2}
  most_iterations: 6
