"""What an answer takes for granted, in sentences that are true of the line at hand."""

from collections import Counter
from collections.abc import Sequence

from lineqa.files.lines.line_file import LineFile
from lineqa.model.line import Line, blocks_after_service, cycle_cvs, has_exponential_cycles

EXPONENTIAL = "Cycle times are exponential: they vary as much as their mean."
BEFORE_SERVICE = "A machine starts a part only when there is room for it."
COUNTS = {
    "work": "working time",
    "clock": "all the time that a machine is not stopped",
    "cycles": "cycles",
}


def assumptions(file: LineFile) -> list[str]:
    line = file.line
    sentences = [
        # Where neither is stated, a notice under the answer says how to choose.
        *(
            (EXPONENTIAL, BEFORE_SERVICE)
            if rests_on_defaults(file)
            else (_cycles(line, file.names), _blocking(line))
        ),
        " ".join([*_stops(line), _material(line)]),
        *_further_rules(line),
        "When a machine stops, the others go on until they are starved or blocked. In a paced line "
        "one stop halts all, and this answer is then much too high: write each paced section as one machine.",
    ]
    if reliable := [name for name, rate in zip(file.names, line.failure_rates, strict=True) if not rate]:
        sentences.append(
            "No machine fails."
            if len(reliable) == line.machines
            else f"These never fail: {', '.join(reliable)}."
        )
    return [*sentences, *file.assumptions]


def rests_on_defaults(file: LineFile) -> bool:
    return not file.stated & {"blocking", "cycle_cv"}


def _cycles(line: Line, names: Sequence[str]) -> str:
    cvs = cycle_cvs(line)
    if has_exponential_cycles(line):
        return (
            f"{EXPONENTIAL} That understates the output of automatic machines by a wide margin. For fixed "
            "cycles, use --cycle-cv 0."
        )
    if not any(cvs):
        return "Cycle times are fixed. If they vary, say how much with --cycle-cv, as in 0.3."
    usual = Counter(cvs).most_common(1)[0][0]
    rule = f"vary with a coefficient of {usual:g}" if usual else "are fixed"
    if others := [f"{name} ({cv:g})" for name, cv in zip(names, cvs, strict=True) if cv != usual]:
        rule += f", except at {', '.join(others)}"
    return f"Cycle times {rule}. --cycle-cv sets the coefficient of variation of their gamma distribution."


def _blocking(line: Line) -> str:
    if not blocks_after_service(line):
        return (
            f"{BEFORE_SERVICE} If it finishes the part and then holds it, as on most real lines, use "
            "--blocking after-service."
        )
    rule = "A machine finishes its part, and holds it until there is room."
    if any(station.parts_per_cycle > 1 for station in line.stations):
        return f"{rule} A batch starts only when it is full."
    return f"{rule} If it waits for room before it starts, use --blocking before-service."


def _stops(line: Line) -> list[str]:
    stops = [stop for row in line.rows for stop in row.stops]
    if not stops:
        return []
    counts = [words for kind, words in COUNTS.items() if any(stop.counted_in == kind for stop in stops)]
    if counts == [COUNTS["work"]]:
        timers = "Machines fail only while they work, so MTBF counts working time."
    else:
        timers = f"MTBF counts {', or '.join(counts)}{', as listed for each cause' * (len(counts) > 1)}."
    if any(stop.mtbf_cv != 1 or stop.mttr_cv != 1 for stop in stops):
        return [timers, "Times to stop and to repair vary by their CV: 0 is fixed, and 1 is purely random."]
    if COUNTS["cycles"] in counts:
        return [timers, "Stops come purely at random, and times to repair are exponential."]
    return [timers, "Times to fail and to repair are exponential."]


def _material(line: Line) -> str:
    if any(stop.scraps_part for row in line.rows for stop in row.stops):
        scrap = "Parts that are scrapped or destroyed are not reworked"
    elif any(station.scrap for station in line.stations):
        scrap = "Parts are scrapped one by one, at random, and not reworked"
    else:
        scrap = "No part is scrapped"
    if line.interarrival_time is None:
        return f"{scrap}; the line never lacks material or orders."
    branches = " Feeder branches never lack material." * any(not s.on_main_path for s in line.stations)
    return f"{scrap}. Parts arrive one by one, and queue without limit before the first machine.{branches}"


def _further_rules(line: Line) -> list[str]:
    rules = {
        "Machines side by side share the buffers before and after them, and any of them can take any part.": (
            any(station.machines > 1 for station in line.stations)
        ),
        "A place that is freed on a conveyor is free at its entrance at once, which flatters a conveyor that "
        "is nearly full.": any(station.travel_time for station in line.stations[:-1]),
        "A part holds a pallet from the first machine to the last. A scrapped part's is free at once, and "
        "waiting for one counts as starved.": line.pallets,
        "The crew repairs in the order in which machines stop, and waiting for it counts as down.": (
            line.repair_crew
        ),
        "Products come in random order, and changing between them takes no time.": line.mix,
    }
    return list(filter(rules.get, rules))
