blocking: after-service
mix: {small: 60%, large: 40%}
machines:
  - {name: frame, cycle_time: {small: 50 s, large: 1 min}, buffer_after: 2, feeds: join}
  - {name: wheel, processing_rate: 40 strokes/h, parts_per_cycle: 4, buffer_after: unlimited, per_assembly: 2}
  - {name: old, parallel_group: join, cycle_time: 2 min, scrap: 500 ppm}
  - name: new
    parallel_group: join
    parts_per_hour: 45
    stops:
      - {cause: jam, failure_rate: 0.5%, counted_in: cycles, mttr: 1 min}
      - {cause: wear, availability: 97%, mtbf: 2 d}
