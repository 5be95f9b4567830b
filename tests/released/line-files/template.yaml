# Write a row for each machine, in the order in which parts pass them. The example is invented:
# replace it. Then run: lineqa evaluate FILE

blocking: after-service
# pallets: 12
# repair_crew: 1
machines:
  - {name: saw, cycle_time: 30 s, cycle_cv: 0, mtbf: 2 h, mttr: 5 min, buffer_after: 3}
  - {name: lathe, cycle_time: 40 s, cycle_cv: 0, mtbf: 0.5 h, mttr: 6 min, buffer_after: 3}
  - {name: washer, cycle_time: 44 s, cycle_cv: 0, mtbf: 4 h, mttr: 10 min, buffer_after: 2}
  - {name: packer, cycle_time: 25 s, cycle_cv: 0.3}

# name            A name that no other row has.
# cycle_time      The mean time of one cycle, without stops and without waiting.
# cycle_cv        How much the cycle time varies: its standard deviation over its mean. Write 0 for
#                 an automatic machine, and about 0.3 for work by hand.
# mtbf            The mean working time between two stops. Leave it and MTTR empty if the machine
#                 never stops.
# mttr            The mean length of a stop.
# buffer_after    The parts that can wait between this machine and the next: a number, 0 or
#                 unlimited. Leave it empty in the last row.
# blocking        The same for the whole line. after-service: a machine finishes its part, and holds
#                 it until there is room, as on most lines. before-service: it starts only when
#                 there is room.
# count           Optional. How many like machines stand side by side. The row's times are those of
#                 one.
# scrap           Optional. The share of parts that are thrown away here, such as 2%.
# parts_per_cycle Optional. The parts that are worked on together. The cycle time is that of all.
# travel_time     Optional. If the buffer after is a conveyor: the time that a part takes on it.
# stops           Optional. Further causes of stops, as in [{cause: jam, mtbf: 200 cycles, mttr: 30
#                 s}].
# counted_in      Optional. What MTBF counts: work (working time, the default), clock (waiting too)
#                 or cycles (their number).
# pallets         Optional. The most parts that the whole line may hold. Write it once.
# repair_crew     Optional. The most repairs that can go on at once in the whole line. Write it
#                 once.
