"""What a column's heading means. One that could mean two things, or something unsupported, is marked so."""

import re
from functools import lru_cache
from typing import NamedTuple

from lineqa.files import units
from lineqa.files.table import plain

HEADINGS = {
    "name": "machine, machine name, name, station, station name, workstation, work station, equipment, "
    "operation, process, stage, step, machine id, id, maschine, 設備, 機械, 工程",
    "cycle_time": "cycle time, cycle, ct, ideal cycle time, nominal cycle time, machine cycle time, "
    "mean cycle time, average cycle time, avg cycle time, processing time, "
    "mean processing time, process time, service time, operation time, time per part",
    "processing_rate": "processing rate, processing rates, production rate, service rate",
    "mtbf": "mtbf, mttf, avg mtbf, average mtbf, "
    "mean time between failures, mean time between failure, mean time to failure, "
    "time between failures, time to failure",
    "failure_rate": "failure rate, failure rates",
    "mttr": "mttr, avg mttr, average mttr, mean time to repair, repair time, mean repair time, time to "
    "repair",
    "repair_rate": "repair rate, repair rates",
    "availability": "availability, avail, technical availability",
    "buffer_after": "buffer after, buffer after machine, buffer size after, downstream buffer, output buffer",
    "buffer_before": "buffer before, buffer size before, upstream buffer, input buffer",
    "buffer": "buffer, buffers, buffer size, buffer capacity, buffer places",
    "buffer_min": "buffer min, min buffer, buffer minimum, minimum buffer",
    "buffer_max": "buffer max, max buffer, buffer maximum, maximum buffer",
    "cycle_cv": "cycle cv, cv, cycle time cv, coefficient of variation",
    "blocking": "blocking",
    "batch": "batch, batch size, lot size, parts per cycle, pieces per cycle, pcs cycle, parts cycle, "
    "cavities",
    "yield": "yield, first pass yield, fpy, quality rate",
    "loss": "scrap, scrap rate, rework, rework rate, reject rate, defect rate, setup, setup time, "
    "changeover, changeover time",
    "spread": "scv, std, std dev, stdev, sd, standard deviation, variance, cycle time std, cycle time sd, "
    "cycle time std dev",
}
_KINDS = {name.replace(" ", ""): kind for kind, names in HEADINGS.items() for name in names.split(", ")}

# These become a rate only with the unit of one, as in "parts per hour" or "capacity (pcs/h)".
_RATES = dict.fromkeys(
    ("", "rate", "speed", "capacity", "parts", "pieces", "pcs", "units", "jobs", "items", "output"),
    "processing_rate",
) | {"failures": "failure_rate", "repairs": "repair_rate"}

AMBIGUOUS = {
    **dict.fromkeys(("mu", "μ"), "processing_rate or repair_rate"),
    **dict.fromkeys(("lambda", "λ", "alpha", "α"), "failure_rate, if that is what it is"),
    **dict.fromkeys(("beta", "β"), "repair_rate, if that is what it is"),
    "capacity": "buffer_after or parts per hour",
    **dict.fromkeys(("rate", "speed"), "processing_rate, failure_rate or repair_rate"),
    "time": "cycle time, MTBF or MTTR",
    "uptime": "MTBF or availability",
    "downtime": "MTTR, if it is the time of one repair",
}

ALWAYS_REFUSED = ("mu", "μ", "capacity")  # the others only if they could stand for something that is missing

_MACHINE = r"(machine|(work ?)?station|server|equipment|resource|spindle|unit)"
_PARALLEL = re.compile(
    rf"parallel|identical|multiplicity|anzahl|台数|\b({_MACHINE}s|lanes|copies|instances|replicas)\b"
    rf"|{_MACHINE} (count|qty|quantity)|(count|qty|quantity|of) {_MACHINE}|^(count|qty|quantity|n)( pcs)?$"
)


class Meaning(NamedTuple):
    kind: str  # a key of HEADINGS or of AMBIGUOUS
    unit: str = ""


@lru_cache(maxsize=1024)
def meaning(heading: str) -> Meaning | None:
    """A name, then perhaps a unit. Whatever follows a known name in brackets counts as its unit."""
    text = _words(heading)
    if len(text) > 80:
        return None
    twice = re.fullmatch(r"(.*)\((.*)\)", text)  # as in "parts per hour (pph)"
    if (
        twice
        and (first := meaning(twice[1]))
        and units.rate_unit(first.unit) == (units.rate_unit(twice[2]) or 0)
    ):
        return first
    cuts = [len(text), *(gap.start() for gap in reversed(list(re.finditer(r"[ (\[/%,-]", text)))), 0]
    for cut in cuts:
        name, rest = re.sub(r"\W", "", text[:cut]), text[cut:].strip(" ,-")
        unit = rest.strip("()[] ")
        if "%" in text[:cut] and not rest:
            continue
        if name in _RATES and (rate := _as_rate(unit)):
            return Meaning(_RATES[name], rate)
        bracketed = rest.startswith(("(", "["))
        if not rest or bracketed or units.is_unit(unit) or _as_rate(unit):
            if bracketed and _KINDS.get(unit.replace(" ", "")) == _KINDS.get(name):  # it repeats the name
                unit = ""
            if name in _KINDS or name in AMBIGUOUS:
                return Meaning(_KINDS.get(name, name), _as_rate(unit) or unit)
    return None


def may_count_machines(heading: str) -> bool:
    return bool(_PARALLEL.search(" ".join(re.findall(r"\w+", _words(heading)))))


def _words(heading: str) -> str:
    return re.sub(r"[_\s]+", " ", plain(re.sub(r"(?<=[a-z])(?=[A-Z][a-z])", " ", heading))).strip(" :*")


def _as_rate(unit: str) -> str | None:
    return unit if units.rate_unit(unit) else None
