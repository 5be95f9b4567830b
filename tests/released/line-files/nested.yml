plant:
  defaults: {cycle_cv: 0}
  stations:
    - {id: saw, cycle_time: {mean: 36, unit: s}, reliability: {mtbf: 12, mttr: 1.2, unit: min}, buffer: {size: 2}}
    - {id: lathe, timing: {cycle_time: 30 s}, failure: {rate: 2/h}, repair: {time: 6 min}}
orders_per_day: 500
