"""Units of time. A unit's size is in hours for a time, and per hour for a rate."""

import re

from lineqa.files.table import plain

_SECONDS = {
    0.001: "ms msec millisecond milliseconds",
    1: "s sec secs second seconds sek 秒",
    60: "min mins minute minutes 分",
    3600: "h hr hrs hour hours std 時間 時",
    86400: "d day days",
}
HOURS = {name: seconds / 3600 for seconds, names in _SECONDS.items() for name in names.split()}
_COUNTED = (
    r"(?:parts?|pieces?|pcs?|units?|items?|jobs?|cycles?|failures?|repairs?"
    r"|bottles|cans|crates|boxes|boards|packs|stk|個)"
)
_SHORT_RATES = {"pph": "h", "uph": "h", "jph": "h"}
CLOCKS = {"h:mm": 1.0, "hh:mm": 1.0, "m:ss": 1 / 60, "mm:ss": 1 / 60}  # what stands before a single colon
ADVICE = "write s, min, h or d for a time, and /s, /min or /h for a rate"


def _tidy(text: str) -> str:
    return re.sub(r"\s*/\s*", "/", re.sub(r"\bper\b", "/", plain(text))).strip(" .").removeprefix("in ")


def time_unit(text: str) -> float | None:
    return HOURS.get(re.sub(f"/{_COUNTED}$", "", _tidy(text)))


def rate_unit(text: str) -> float | None:
    text = _tidy(text)
    found = re.fullmatch(rf"(?:1|{_COUNTED})?/(\w+)|(\w+)[ ^]?[-−]1|{_COUNTED} (\w+)", text)
    name = found[found.lastindex or 0] if found else _SHORT_RATES.get(text)
    return 1 / HOURS[name] if name in HOURS else None


def is_percent(text: str) -> bool:
    return _tidy(text) in ("%", "percent", "per cent", "/cent", "pct")


def is_places(text: str) -> bool:
    return bool(re.fullmatch(rf"{_COUNTED}|places?|slots?|spaces?", _tidy(text)))


def is_unit(text: str) -> bool:
    clock = _tidy(text) in (*CLOCKS, "h:mm:ss", "hh:mm:ss")
    return bool(time_unit(text) or rate_unit(text) or is_percent(text) or is_places(text) or clock)
