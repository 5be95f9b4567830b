"""Both simulators on lines whose answers follow by hand from docs/model.md."""

from math import exp, inf

import pytest

from intervals import SIMULATORS, misses, simulated
from lineqa import Line, Machine, SolverError, Stop, evaluate

HALVES = {"A": 0.5, "B": 0.5}


def row(name, cycle_time, **keys):
    return Machine(name, cycle_time, cycle_cv=0, **keys)


def every(mtbf, mttr, counted_in="work", **keys):
    return Stop(mtbf, mttr, mtbf_cv=0, mttr_cv=0, counted_in=counted_in, **keys)


def after(*rows, **keys):
    return Line.of(rows, blocking="after-service", **keys)


def before(*rows, **keys):
    return Line.of(rows, **keys)


def penny_fab(pallets):
    """Hopp and Spearman's Penny Fab Two: a raw time of 20, and a bottleneck that makes 0.4."""
    rows = [
        row(name, time, count=count, buffer_after=inf)
        for name, time, count in [("a", 2, 1), ("b", 5, 2), ("c", 10, 6)]
    ]
    return after(*rows, row("d", 3, count=2), pallets=pallets)


SECOND_DESTROYED = [every(2, 3, "cycles", scraps_part=True)]
WITHOUT_CHANCE = {
    "the rates of unlike machines add up": (
        after(row("a", 2, parallel_group="g"), row("b", 3, parallel_group="g")),
        {"throughput": 1 / 2 + 1 / 3, "work_in_process": 2},
    ),
    "the machine that has been empty longest loads, so the slow one gets every second part": (
        after(
            row("a", 1, parallel_group="g"),
            row("b", 3, parallel_group="g"),
            interarrival_time=4,
            interarrival_cv=0,
        ),
        {"working": (1 / 8, 3 / 8), "lead_time": 2, "queue": 0},
    ),
    "one oven is filled before the other, so its parts take 5 and 4": (
        after(row("a", 1), row("oven", 3, count=2, parts_per_cycle=2)),
        {"throughput": 1, "time_in_line": 4.5},
    ),
    "the machine that finished first unloads first, so both take turns": (
        after(row("a", 1, parallel_group="g"), row("b", 2, parallel_group="g"), row("c", 3)),
        {"working": (1 / 6, 2 / 6, 1), "time_in_line": 9},
    ),
    "a conveyor passes its 3 places in each 6": (
        after(row("a", 1, buffer_after=3, travel_time=6), row("b", 1)),
        {"throughput": 0.5, "buffer_contents": (3,)},
    ),
    "an oven works for 6, finds one part ready, and waits 3 for the rest": (
        after(row("a", 1), row("oven", 6, parts_per_cycle=4)),
        {"throughput": 4 / 9, "starved": (0, 3 / 9)},
    ),
    "an assembly waits for its two wheels": (
        after(
            row("body", 1, buffer_after=2, feeds="join"),
            row("wheel", 1.5, buffer_after=2, per_assembly=2),
            row("join", 2),
        ),
        {"throughput": 1 / 3, "work_in_process": 4, "time_in_line": 12},
    ),
    "a case is as old as its first part, and counts as all three, which stay 3.5, 2.5 and 1.5": (
        after(row("a", 1, per_assembly=3), row("packer", 0.5)),
        {"throughput": 1 / 3, "time_in_line": 3.5, "work_in_process": 7.5 / 3},
    ),
    "a clock stop comes to a starved machine, which in 6 of each 16 takes a waiting part and three more": (
        after(row("a", 1.75), row("b", 0.001, stops=[every(6, 10, "clock")])),
        {"throughput": 4 / 16, "down": (0, 10 / 16)},
    ),
    "a work timer stands still while the machine is starved": (
        after(row("a", 1, stops=[every(10, 0.5)]), interarrival_time=2, interarrival_cv=0),
        {"down": (0.5 / 20,)},
    ),
    "a clock timer stands still during another stop: 4 cycles, 4 tool changes and a break take 9": (
        after(row("a", 1, stops=[every(1, 1, "cycles"), every(4, 1, "clock")])),
        {"throughput": 4 / 9, "down_by_cause": ((4 / 9, 1 / 9),)},
    ),
    "too few pallets for the bottleneck never wait": (penny_fab(5), {"throughput": 0.25, "time_in_line": 20}),
    "just enough pallets": (penny_fab(8), {"throughput": 0.4, "time_in_line": 20}),
    "two pallets each take 1 in the line and 4 to return": (
        after(row("a", 1, travel_time=4), pallets=2),
        {"throughput": 2 / 5, "time_in_line": 1},
    ),
    # Before service
    "two machines cannot claim one place": (
        before(row("a", 2, count=2), row("b", 1)),
        {"throughput": 1 / 3, "blocked": (2 / 3, 0), "work_in_process": 1, "time_in_line": 3},
    ),
    "an assembly offers a place for each part that it lacks": (
        before(row("a", 2, count=2, per_assembly=2), row("b", 1)),
        {"throughput": 1 / 3, "working": (2 / 3, 1 / 3), "work_in_process": 2},
    ),
    "the machine behind a conveyor offers no place": (
        before(row("a", 1, buffer_after=1, travel_time=2), row("b", 1)),
        {"throughput": 1 / 3},
    ),
    "the machine that has waited longest gets the place, so both take turns": (
        before(row("a", 1, parallel_group="g"), row("b", 3, parallel_group="g"), row("c", 1)),
        {"throughput": 2 / 6, "working": (1 / 6, 3 / 6, 2 / 6)},
    ),
    "a stopped machine's empty place is claimed, once, and the part is made during the stop": (
        before(row("a", 1, count=2), row("b", 1, stops=SECOND_DESTROYED)),
        {"throughput": 1 / 6, "work_in_process": 1, "scrap": (0, 1 / 6)},
    ),
    # The crew
    "one fitter changes the tools of two machines, and each waits 2 of 6": (
        after(row("a", 1, count=2, stops=[every(1, 3, "cycles")]), repair_crew=1),
        {"throughput": 1 / 3, "waiting_for_crew": (2 / 6,), "down": (5 / 6,), "crew_load": 1},
    ),
    "a stop that needs no crew never waits": (
        after(row("a", 1, count=2, stops=[every(1, 3, "cycles", needs_crew=False)]), repair_crew=1),
        {"throughput": 2 / 4, "waiting_for_crew": (0,), "crew_load": 0},
    ),
    "of five stops due together, the crew stays from the second to the fourth": (
        after(
            row("a", 1, count=3, stops=[every(1, 1, "cycles", needs_crew=k % 2 == 1) for k in range(5)]),
            repair_crew=1,
        ),
        {"throughput": 1 / 3, "waiting_for_crew": (3 / 9,), "down_by_cause": ((1 / 9,) * 5,)},
    ),
    # Ties, which round-off must not break: 3 × 0.1 is over 0.3, and 3 × 0.7 is under 2.1.
    "a cycle that ends as a timer runs out is finished, and counts": (
        after(row("a", 0.1, stops=[every(0.3, 0.2, scraps_part=True), every(3, 0.5, "cycles")])),
        {"throughput": 2, "scrap": (1,), "down_by_cause": ((0.2, 0.5),)},
    ),
    "and its part is still there to be destroyed": (
        after(row("a", 0.7, stops=[every(2.1, 0.9, scraps_part=True)])),
        {"throughput": 2 / 3, "scrap": (1 / 3,)},
    ),
    "the earlier row goes first, and so hands its part to a stop that destroys it": (
        after(row("a", 0.3), row("b", 0.1, stops=[every(0.9, 0.3, "clock", scraps_part=True)])),
        {"throughput": 3 / 1.2, "scrap": (0, 1 / 1.2), "blocked": (0, 0)},
    ),
    "in each 6, a stop destroys two parts of a load of four": (
        after(
            row("a", 1, per_assembly=4), row("b", 0.25, stops=[every(5.5, 0.5, "clock", scraps_part=True)])
        ),
        {"throughput": 1 / 6, "scrap": (0, 0.5 / 6)},
    ),
    # Queues that grow
    "an unlimited buffer before the bottleneck": (
        after(row("a", 1, buffer_after=inf), row("b", 2)),
        {"throughput": 0.5, "working": (1, 1), "buffer_contents": (inf,), "time_in_line": inf},
    ),
    "more arrivals than the line takes": (
        after(row("a", 2), interarrival_time=1, interarrival_cv=0),
        {"throughput": 0.5, "queue": inf, "lead_time": inf, "work_in_process": 1, "time_in_line": 2},
    ),
    "a branch's pile is no work in process": (
        after(row("a", 2, feeds="c"), row("b", 1, buffer_after=inf), row("c", 1)),
        {"throughput": 0.5, "buffer_contents": (0, inf), "work_in_process": 1.5, "time_in_line": 3},
    ),
}

WITH_CHANCE = {
    "three machines are each up for 9 of 10": (
        after(row("a", 2, count=3, stops=[Stop(9, 1)])),
        {"throughput": 3 * 0.9 / 2, "down": (0.1,)},
    ),
    "yields multiply": (
        after(row("a", 1, scrap=0.2, buffer_after=1), row("b", 0.5, scrap=0.1)),
        {"throughput": 0.8 * 0.9, "scrap": (0.2, 0.08), "time_in_line": 1.5},
    ),
    "ten cycles bring one tool change, and two jams on average": (
        after(row("a", 1, stops=[every(10, 5, "cycles"), Stop(5, 0.5, counted_in="cycles")])),
        {"throughput": 10 / 16, "down_by_cause": ((5 / 16, 1 / 16),)},
    ),
    "one fitter keeps both machines up for 0.4 of the time, and one for another 0.4": (
        after(row("a", 1, count=2, stops=[Stop(10, 5)]), repair_crew=1),
        {"throughput": 1.2, "crew_load": 0.6, "waiting_for_crew": (0.1,)},
    ),
    "without a buffer, each step lasts as long as the slower machine": (
        after(row("a", {"A": 1, "B": 3}), row("b", 2), mix=HALVES),
        {"throughput": 1 / 2.5},
    ),
    "a part keeps its product, so it takes 4 whichever it is": (
        after(row("a", {"A": 1, "B": 3}), row("b", {"A": 3, "B": 1}), mix=HALVES, pallets=1),
        {"throughput": 1 / 4, "time_in_line": 4},
    ),
    "a batch of two is quick only if both parts are": (
        after(row("a", {"A": 1, "B": 3}, parts_per_cycle=2), mix=HALVES),
        {"throughput": 2 / (0.25 * 1 + 0.75 * 3)},
    ),
    "a pair has the product of its first part, and not the slower of the two": (
        after(row("a", 0.5, per_assembly=2, buffer_after=2), row("b", {"A": 1, "B": 3}), mix=HALVES),
        {"throughput": 1 / 2},
    ),
    "parts from a pile have the mix": (
        after(row("a", 1, buffer_after=inf), row("b", {"A": 1, "B": 3}), mix={"A": 0.25, "B": 0.75}),
        {"throughput": 1 / 2.5, "work_in_process": inf},
    ),
    "a good part takes exp(0.5) - 1 failures, each after 2 of work and with 1 of repair": (
        after(row("a", 1, stops=[Stop(2, 1, scraps_part=True)])),
        {"throughput": 1 / (3 * (exp(0.5) - 1)), "scrap": (1 / 3,), "time_in_line": 1},
    ),
    "only a good part's pallet takes the way back": (
        after(row("a", 1, scrap=0.5, travel_time=2), pallets=1),
        {"throughput": 1 / 4},
    ),
    "scrap is gone before the stop, and its cycle counts": (
        after(row("a", 1, scrap=0.5, stops=[every(1, 1, "cycles")])),
        {"throughput": 1 / 4, "work_in_process": 3 / 4, "time_in_line": 2},
    ),
    "a machine that scrap has emptied offers its place while it is stopped, which saves 1 of 3": (
        before(row("a", 1), row("b", 1, scrap=0.5, stops=[every(1, 1, "cycles")])),
        {"throughput": 1 / (2 + 3), "starved": (0, 1 / 5)},
    ),
    "before service, scrap gives its place back": (
        before(row("a", 1, scrap=0.5), row("b", 1)),
        {"throughput": 1 / 3, "working": (2 / 3, 1 / 3)},
    ),
}


@pytest.mark.parametrize("method", SIMULATORS)
@pytest.mark.parametrize("case", WITHOUT_CHANCE)
def test_a_line_without_chance_runs_as_traced(case, method):
    """The horizon is a multiple of every line's period."""
    line, expected = WITHOUT_CHANCE[case]
    result = simulated(line, method, horizon=720, replications=2)
    assert misses(result, expected) == {}
    assert result.half_widths.throughput < 0.01 * result.throughput


@pytest.mark.parametrize("method", SIMULATORS)
@pytest.mark.parametrize("case", WITH_CHANCE)
def test_a_line_with_chance_has_the_means_worked_out(case, method):
    line, expected = WITH_CHANCE[case]
    result = simulated(line, method, horizon=1500)
    assert misses(result, expected) == {}
    assert result.half_widths.throughput < 0.06 * result.throughput


def locking(*others):
    """The group's first machine stops with the body in it, and the second then fills up with wheels."""
    return after(
        row("body", 1, feeds="join"),
        row("wheel", 1, per_assembly=3, feeds="join"),
        *others,
        row("left", 1, parallel_group="join", stops=[every(1.5, 5, "clock")]),
        row("right", 1, parallel_group="join"),
        pallets=1,
    )


@pytest.mark.parametrize("method", SIMULATORS)
@pytest.mark.parametrize("others", [(), (row("label", 1, buffer_after=inf),)], ids=["timers", "a branch"])
def test_a_lock_up_raises_though_something_runs_on(others, method):
    with pytest.raises(SolverError, match="locks up"):
        evaluate(locking(*others), method, horizon=100, warmup=0)


@pytest.mark.parametrize("method", SIMULATORS)
def test_pallets_in_a_load_that_a_stop_will_destroy_are_not_locked_up(method):
    """Of 5 pallets, one or two are left in the second oven until it is cleared out."""
    ovens = [row("a", 1, parts_per_cycle=4, buffer_after=4)]
    ovens += [row("b", 1, parts_per_cycle=3, stops=[every(19, 1, "clock", scraps_part=True)])]
    result = simulated(after(*ovens, pallets=5), method, horizon=200, warmup=38, replications=2)
    assert misses(result, {"throughput": 6 / 20, "scrap": (0, 2 / 20)}) == {}


@pytest.mark.parametrize("method", SIMULATORS)
def test_the_interval_allows_for_a_horizon_that_cuts_a_timetable(method):
    """Between 50 and 565 lie five breaks, and in the long run 5.15."""
    line = after(row("a", 1, stops=[every(70, 30, "clock")]))
    result = evaluate(line, method, horizon=515, warmup=50)
    assert misses(result, {"throughput": 0.7, "down": (0.3,)}) == {}


@pytest.mark.parametrize("method", SIMULATORS)
def test_without_a_warm_up_a_growing_queue_is_the_real_one(method):
    """One part comes in each 1 and one goes in each 2, so over 300 the queue grows evenly to 150."""
    line = after(row("a", 2), interarrival_time=1, interarrival_cv=0)
    assert evaluate(line, method, horizon=300, warmup=0, replications=2).queue == pytest.approx(75, abs=1)
