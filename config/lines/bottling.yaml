# An invented example: automatic machines that fill crates of bottles. A part is one crate.
blocking: after-service
cycle_cv: 0
machines:
  - {name: unpacker, parts_per_hour: 460, availability: 97%, mttr: 45 s, buffer_after: 12}
  - {name: washer, parts_per_hour: 430, availability: 96%, mttr: 2 min, buffer_after: 12}
  - {name: filler, parts_per_hour: 400, availability: 93%, mttr: 90 s, buffer_after: 6, buffer_max: 20}
  - {name: labeller, parts_per_hour: 440, availability: 90%, mttr: 1 min, buffer_after: 6}
  - {name: packer, parts_per_hour: 450, availability: 95%, mttr: 80 s, buffer_after: 12, buffer_min: 4}
  - {name: palletiser, parts_per_hour: 480, availability: 98%, mttr: 3 min}
