$schema: "https://json-schema.org/draft/2020-12/schema"
description: The files of config/, merged.
type: object
additionalProperties: false
required: [experiments, ordering_line, figure_buffers, timing_repeats, published, benchmarks]
properties:
  experiments:
    type: object
    required: [four_machines, eight_machines, long_buffers, accuracy, bottleneck]
    propertyNames: {pattern: "^[a-z0-9_]+$"}
    additionalProperties: {$ref: "#/$defs/experiment"}
  ordering_line: {$ref: "#/$defs/line"}
  figure_buffers:
    type: object
    required: [figure08, figure09, figure10, figure11, figure12]
    maxProperties: 5
    additionalProperties: {type: array, minItems: 1, items: {type: integer, minimum: 0}}
  timing_repeats: {type: integer, minimum: 1}
  published:
    type: object
    additionalProperties: false
    required: [table1, table2, figure13, worst_state_error_percent, most_iterations]
    properties:
      table1: {$ref: "#/$defs/columns"}
      table2: {$ref: "#/$defs/columns"}
      figure13: {$ref: "#/$defs/columns"}
      worst_state_error_percent: {type: object, additionalProperties: {type: number}}
      most_iterations: {type: integer}
  benchmarks:
    type: object
    additionalProperties: false
    required: [against_storm, exact, growth, simulators, decomposition]
    properties:
      against_storm: {$ref: "#/$defs/named_lines"}
      exact: {$ref: "#/$defs/named_lines"}
      growth: {$ref: "#/$defs/named_lines"}
      simulators: {$ref: "#/$defs/named_lines"}
      after_service: {$ref: "#/$defs/named_lines"}
      decomposition: {type: array, items: {$ref: "#/$defs/family"}}
      allocation: {type: array, items: {$ref: "#/$defs/family"}}
      plants: {$ref: "#/$defs/line_files"}
      against_peers: {$ref: "#/$defs/line_files"}
      plant_coverage: {allOf: [{$ref: "#/$defs/line_files"}, {items: {required: [runs]}}]}
      event_engine: {$ref: "#/$defs/line_files"}
      questions:
        type: array
        items:
          type: object
          additionalProperties: false
          required: [name]
          properties: {name: {type: string}, target: {type: string}, page: {type: boolean}}
      commands:
        type: array
        items:
          type: object
          additionalProperties: false
          required: [name]
          properties: {name: {type: string}, target_seconds: {type: number}, study: {$ref: "#/$defs/study"}}

$defs:
  range: {type: array, minItems: 2, maxItems: 2, items: {type: number, minimum: 0}}
  blocking: {enum: [before-service, after-service]}
  cycle_cv: {type: [number, array], minimum: 0, items: {type: number, minimum: 0}}
  family:
    type: object
    additionalProperties: false
    required: [labels, count, machines, processing_rates, availability, repair_cycles, buffers]
    properties:
      labels: {type: object, additionalProperties: {type: [string, number]}}
      count: {type: integer, minimum: 1}
      machines: {$ref: "#/$defs/range"}
      processing_rates: {$ref: "#/$defs/range"}
      availability: {$ref: "#/$defs/range"}
      repair_cycles: {$ref: "#/$defs/range"}
      buffers: {$ref: "#/$defs/range"}
      blocking: {$ref: "#/$defs/blocking"}
      cycle_cv: {type: number, minimum: 0}
  line_files:
    type: array
    items:
      type: object
      additionalProperties: false
      required: [name, file]
      properties:
        name: {type: string}
        file: {type: string}
        machines: {type: integer, minimum: 2}
        buffers_times: {type: integer, minimum: 1}
        copies: {type: integer, minimum: 1}
        runs: {type: integer, minimum: 1}
  named_lines:
    type: array
    items:
      type: object
      additionalProperties: false
      required: [name, machines, failure_rates, repair_rates, buffers]
      properties:
        name: {type: string}
        machines: {type: integer, minimum: 1}
        failure_rates: {type: [number, array]}
        repair_rates: {type: [number, array]}
        buffers: {type: [integer, array]}
        target_seconds: {type: number}
        target_gigabytes: {type: number}
  columns: {type: object, additionalProperties: {type: array}}
  rates: {type: array, minItems: 1, items: {type: number, minimum: 0}}
  line:
    type: object
    additionalProperties: false
    required: [processing_rates, failure_rates, repair_rates, buffers]
    properties:
      processing_rates: {type: array, minItems: 1, items: {type: number, exclusiveMinimum: 0}}
      failure_rates: {$ref: "#/$defs/rates"}
      repair_rates: {$ref: "#/$defs/rates"}
      buffers: {type: array, items: {type: integer, minimum: 0}}
      blocking: {$ref: "#/$defs/blocking"}
      cycle_cv: {$ref: "#/$defs/cycle_cv"}
  experiment:
    type: object
    additionalProperties: false
    oneOf: [{required: [line, vary]}, {required: [random]}]
    properties:
      line: {$ref: "#/$defs/line"}
      random: {type: array, minItems: 1, items: {$ref: "#/$defs/family"}}
      seed: {type: integer, minimum: 0}
      timed: {enum: [true, false, processor]}
      threads: {type: integer, minimum: 1}
      batches: {type: integer, minimum: 1}
      vary:
        type: array
        items:
          $ref: "#/$defs/parameter"
          required: [name]
          properties:
            field: {enum: [processing_rates, failure_rates, repair_rates, buffers, cycle_cv, blocking]}
            values: {type: array, items: {type: [number, array, string]}}
      methods: {$ref: "#/$defs/methods"}
  parameter:
    type: object
    additionalProperties: false
    required: [values]
    properties:
      name: {type: string, pattern: "^[A-Za-z][A-Za-z0-9_]*$"}
      field: {type: string, minLength: 1}
      machine: {type: [integer, string], minimum: 1}
      values:
        # A list, or in a study a range.
        type: [array, object]
        minItems: 1
        uniqueItems: true
        items: {type: [number, array, string, boolean, object], minimum: 0, minItems: 1, items: {type: number, minimum: 0}}
        additionalProperties: false
        required: [from, to, step]
        properties:
          from: {type: [number, string], minimum: 0}
          to: {type: [number, string], minimum: 0}
          step: {type: [number, string], exclusiveMinimum: 0}
  # The library checks the methods' names, and which options each takes.
  methods:
    type: object
    additionalProperties:
      type: object
      additionalProperties: false
      properties:
        replications: {type: integer}
        horizon: {type: number}
        warmup: {type: number}
        precision: {type: number}
        subsystem_method: {type: string}
        seed_offset: {type: integer, minimum: 0}
        memory_limit_gb: {type: number, exclusiveMinimum: 0}
  # A line file's name, or its keys, or the lists of a plain line.
  any_line: {type: [string, object], if: {type: object, required: [processing_rates]}, then: {$ref: "#/$defs/line"}}
  rate_factor:
    type: object
    additionalProperties: false
    properties:
      family: {type: string}
      strength: {type: number}
      table: {type: object}
  # A file of its own. See docs/studies.md.
  study:
    type: object
    additionalProperties: false
    required: [methods]
    if: {required: [cases]}
    else: {required: [line]}
    properties:
      title: {type: string}
      line: {$ref: "#/$defs/any_line"}
      blocking: {$ref: "#/$defs/blocking"}
      cycle_cv: {$ref: "#/$defs/cycle_cv"}
      rate_factor: {$ref: "#/$defs/rate_factor"}
      cases:
        type: array
        minItems: 1
        # Any other key of a case is a parameter's field, and is checked as one.
        items:
          type: object
          propertyNames: {type: string}
          properties:
            name: {type: [string, number]}
            line: {$ref: "#/$defs/any_line"}
            blocking: {$ref: "#/$defs/blocking"}
            cycle_cv: {$ref: "#/$defs/cycle_cv"}
            rate_factor: {$ref: "#/$defs/rate_factor"}
            published: {type: object}
            source: {type: string}
      published: {type: array, items: {type: object}}
      vary: {type: array, items: {$ref: "#/$defs/parameter"}}
      methods:
        if: {type: object}
        then: {$ref: "#/$defs/methods", minProperties: 1}
        else: {type: array, minItems: 1, uniqueItems: true, items: {type: string}}
      measures:
        type: array
        minItems: 1
        uniqueItems: true
        items:
          enum: [throughput, working, down, starved, blocked, buffer_contents, work_in_process, time_in_line,
                 lead_time, queue, crew_load, waiting_for_crew, scrap]
      seed: {type: integer, minimum: 0}
      batches: {type: integer, minimum: 1}
      threads: {type: integer, minimum: 1}
