# An invented example: plants/bottles.csv with its conveyors' travel times, rejects and cases.
# Up to the packer a part is a bottle, and from there on a case of 12, so the packer's 3,750 are 45,000 bottles.
# The rinser stands right before the filler: 60 places are only 6 seconds of bottles.
blocking: after-service
cycle_cv: 0
machines:
  - {name: depalletiser, parts_per_hour: 48000, mtbf: 45 min, mttr: 2.5 min, buffer_after: 4000, travel_time: 3 min}
  - {name: rinser, parts_per_hour: 40000, mtbf: 90 min, mttr: 3 min, buffer_after: 60, travel_time: 3 s}
  - {name: filler, parts_per_hour: 36000, mtbf: 35 min, mttr: 4 min, buffer_after: 1500, travel_time: 1 min, scrap: 0.5%}
  - {name: pasteuriser, parts_per_hour: 40000, mtbf: 300 min, mttr: 12 min, buffer_after: 3000, travel_time: 2 min}
  - {name: labeller, parts_per_hour: 42000, mtbf: 18 min, mttr: 1.5 min, buffer_after: 2500, travel_time: 90 s, per_assembly: 12}
  - {name: packer, parts_per_hour: 3750, mtbf: 25 min, mttr: 2 min, buffer_after: 150, travel_time: 45 s}
  - {name: palletiser, cycle_time: 0.864 s, mtbf: 60 min, mttr: 3 min}
