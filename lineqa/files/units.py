"""Units of time. A unit's size is in hours for a time, and per hour for a rate."""

import re

from lineqa.files.cells import plain
from lineqa.files.vocabulary import CORE_ONLY, words

HOURS = {"millisecond": 0.001 / 3600, "second": 1 / 3600, "minute": 1 / 60, "hour": 1.0, "day": 24.0}
_SHORT_RATES = {"pph": "h", "uph": "h", "jph": "h"}
CLOCKS = {"h:mm": 1.0, "hh:mm": 1.0, "m:ss": 1 / 60, "mm:ss": 1 / 60}  # what stands before a single colon
ADVICE = "write s, min, h or d for a time, and /s, /min or /h for a rate"


def _kind(word: str) -> str:
    return words("units").get(word, "")


def _tidy(text: str) -> str:
    slashed = re.sub(r"\w+", lambda word: "/" if _kind(word[0]) == "per" else word[0], plain(text))
    return re.sub(r"\s*/\s*", "/", slashed).strip(" .").removeprefix("in ")


def time_unit(text: str) -> float | None:
    time, slash, counted = _tidy(text).partition("/")
    return HOURS.get(_kind(time)) if not slash or is_counted(counted) else None


def rate_unit(text: str) -> float | None:
    text = _tidy(text)
    counted, time = "", _SHORT_RATES.get(text, "")
    if found := re.fullmatch(r"(\w+)[ ^]?[-−]1", text):
        time = found[1]
    elif found := re.fullmatch(r"(?:1|(.*))/(\w+)", text) or re.fullmatch(r"(\w+) (\w+)", text):
        counted, time = found.groups("")
    return 1 / HOURS[_kind(time)] if _kind(time) in HOURS and (not counted or is_counted(counted)) else None


def noun(text: str) -> str:
    """What a rate counts: the 'jars' of 'Speed (jars/min)' and 'jars per minute', but no measure."""
    found = re.search(r"([^\W\d]{3,40}|[^\W\0-\u2fff]{1,2})/(\w+)\W*$", _tidy(text.replace("_", " ")))
    if not found or _kind(found[2]) not in HOURS or CORE_ONLY.get():
        return ""
    return found[1] if (_kind(found[1]) or _kind(found[1].removesuffix("s"))) in ("", "counted") else ""


def in_parts(text: str) -> str:
    """With 'parts' in place of its noun."""
    return plain(text).replace(counted, "parts") if (counted := noun(text)) else text


def names_a_unit(text: str) -> bool:
    """Of time, or per cent, anywhere in it."""
    return any(_kind(word) in (*HOURS, "percent") for word in re.findall(r"[^\W\d_]+|%", plain(text)))


def is_counted(text: str) -> bool:
    return _kind(_tidy(text)) in ("counted", "cycles")


def counts(text: str) -> str:
    """Whether a unit such as 's/part' or 'strokes/min' counts "parts" or "cycles", if it says."""
    kinds = set(map(_kind, re.split("[/ ]", _tidy(text))))
    return "cycles" if "cycles" in kinds else "parts" if "counted" in kinds else ""


def is_percent(text: str) -> bool:
    return _kind(_tidy(text)) == "percent"


def is_places(text: str) -> bool:
    return _kind(_tidy(text)) in ("counted", "cycles", "places")


def is_unit(text: str) -> bool:
    clock = _tidy(text) in (*CLOCKS, "h:mm:ss", "hh:mm:ss")
    return bool(time_unit(text) or rate_unit(text) or is_percent(text) or is_places(text) or clock)
