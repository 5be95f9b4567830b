"""What a column's heading means; or, if it is unknown, what it hints at."""

import re
from functools import lru_cache
from typing import NamedTuple
from unicodedata import normalize

from lineqa.files import units
from lineqa.files.cells import plain
from lineqa.files.vocabulary import CORE_ONLY, words

SPEEDS = ("cycle_time", "processing_rate", "takt")
BUFFERS = ("buffer_after", "buffer_before", "buffer")
FAILURES = ("mtbf", "failure_rate", "mttr", "repair_rate", "availability")
OF_A_STOP = ("cause", "mtbf_cv", "mttr_cv", "counted_in", "needs_crew", "scraps_part")
OF_A_STATION = ("count", "parallel_group", "scrap", "yield", "batch", "travel_time", "feeds", "per_assembly")
OF_THE_LINE = ("pallets", "repair_crew", "interarrival_time", "arrival_rate", "interarrival_cv", "mix")
TIMES = ("cycle_time", "mtbf", "mttr", "travel_time", "interarrival_time")
LEFT_OUT = ("split", "shared", "setup_matrix")
EXTRAS = (*OF_A_STOP, *OF_A_STATION, *OF_THE_LINE, *LEFT_OUT, "product")  # a plain line needs none of these

SPEED, OF_A_CAUSE = SPEEDS[:2], (*FAILURES, *OF_A_STOP)

_EDGE = re.compile(r"(?<![^\W_])|(?![^\W_])|(?<=[\u3000-\u9fff])|(?=[\u3000-\u9fff])")  # of a word
_BRACKETS = str.maketrans("【】", "()")
_MACHINE = r"(machine|(work ?)?station|server|equipment|resource|spindle|unit)"
_PARALLEL = re.compile(
    rf"parallel|identical|multiplicity|anzahl|台数|\b({_MACHINE}s|lanes|copies|instances|replicas)\b"
    rf"|{_MACHINE} (count|qty|quantity)|(count|qty|quantity|of) {_MACHINE}|^(count|qty|quantity|n)( pcs)?$"
)


class Meaning(NamedTuple):
    kind: str  # a key of the headings in synonyms.toml
    unit: str = ""


class Split(NamedTuple):
    within: str
    key: str
    kind: str


def meaning(heading: str) -> Meaning | None:
    """A name, then perhaps a unit. Whatever follows a known name in brackets counts as its unit."""
    return _meaning(heading, CORE_ONLY.get())


@lru_cache(maxsize=1024)
def _meaning(heading: str, core_only: bool) -> Meaning | None:
    kinds, rates = words("headings", spaces=False), {"": "processing_rate"} | words("rates", spaces=False)
    text = _words(heading if core_only else heading.translate(_BRACKETS))
    if len(text) > 80:
        return None
    if re.match(r"% ?\w", text) and (found := meaning(f"{text.lstrip('% ')} %")) and found.kind in EXTRAS:
        return found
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
        if name in rates and (rate := _as_rate(unit)):
            return Meaning(rates[name], rate)
        bracketed = rest.startswith(("(", "["))
        if not rest or bracketed or units.is_unit(unit) or _as_rate(unit):
            if bracketed and kinds.get(unit.replace(" ", "")) == kinds.get(name):  # it repeats the name
                unit = ""
            if name in kinds:
                return Meaning(kinds[name], _as_rate(unit) or unit)
    return None


def kind_of(heading: str) -> str:
    found = meaning(heading)
    return found.kind if found else ""


def splits(heading: str) -> list[Split]:
    """Each way to read it as a cause or product and a known heading, with the shortest name first."""
    return [] if CORE_ONLY.get() or len(heading) > 80 else _splits(normalize("NFKC", heading))


def split(heading: str) -> Split | None:
    return next(iter(splits(heading)), None)


@lru_cache(maxsize=1024)
def _splits(text: str) -> list[Split]:
    edges, found = [edge.start() for edge in _EDGE.finditer(text)], []
    for start in (i for i in edges if not i or kind_of(text[:i].strip(" (["))):
        for end in (i for i in edges if i > start):
            name = text[start:end]
            key = re.sub(r"[(\[] *[)\]]|(?<=[(\[]) *[,;] *", "", f"{text[:start]} {text[end:]}").strip(
                " _.:-"
            )
            kind, unit = meaning(key) or ("", "")
            is_name = name[0].isalnum() and name[-1].isalnum() and not re.search(r"[()\[\]]", name)
            if is_name and kind in (*SPEED, *OF_A_CAUSE, "mix") and (not unit or units.is_unit(unit)):
                found.append(Split(name, key, kind))
    return sorted(found, key=lambda s: (units.is_unit(s.within) and f"({s.within})" in text, len(s.within)))


def unclear(heading: str) -> Split | None:
    """Its split, if it has no clear meaning as a whole."""
    whole = meaning(heading)
    fits = units.is_percent if whole and whole.kind == "mix" else units.is_unit
    return None if whole and (not whole.unit or fits(whole.unit)) else split(heading)


def names_a_speed(heading: str) -> bool:
    found = unclear(heading)
    return bool(found and found.kind in SPEED)


def gives_speed(heading: str) -> bool:
    """Of all products or of one, and in whatever it counts."""
    return kind_of(heading) in SPEEDS or names_a_speed(heading) or names_a_speed(units.in_parts(heading))


def stem(heading: str) -> str:
    """Without what stands in brackets, which only adds to the rest."""
    return re.sub(r"(?<=.)[(\[【].*", "", normalize("NFKC", heading)).strip()


def last_key(heading: str) -> str:
    """Of nested keys, such as 'conveyors.size'."""
    return re.split(r"\.(?=\w\w)", heading)[-1]


def is_remark(name: str) -> bool:
    """It says which estimate this is, such as 'target' or '2024'."""
    return hint(name, "qualifiers") == "estimate" or bool(re.search(r"(19|20)\d\d", name))


def may_count_machines(heading: str) -> bool:
    text = " ".join(re.findall(r"\w+", _words(heading)))
    return "parallel" in text or (bool(_PARALLEL.search(text)) and hint(heading) in (None, "parallel"))


def hint(heading: str, table: str = "hints") -> str | None:
    """The first key that has a word of the heading."""
    text = f" {' '.join(_tokens(heading))} "
    for word, key in words(table).items():
        may_be_part = len(word) > 4 or _is_unspaced(word)
        if word in text if may_be_part else f" {word} " in text or f" {word}s " in text:
            return key
    return None


def label_ending(heading: str) -> tuple[str | None, str]:
    """The kind of label that the heading ends in, and the words before that. 'Failures per year' has none."""
    text = " ".join(_tokens(stem(last_key(heading))))  # "operators (see note)" is no label
    if "/" not in heading and not any(words("units").get(word) == "per" for word in text.split()):
        for word, kind in words("labels").items():
            may_be_part = _is_unspaced(word) or (kind == "number" and len(word) > 5)  # "Anlagennummer"
            if f" {text}".endswith(word if may_be_part else f" {word}"):
                return kind, text.removesuffix(word).strip()
    return None, text


def _is_unspaced(word: str) -> bool:
    """Chinese and Japanese put no spaces between words."""
    return word >= "\u3000"


def _tokens(heading: str) -> list[str]:
    """Its words, without a unit in brackets."""
    text = _words(re.sub(r"(?<=[a-z])(?=[A-Z])", " ", heading))
    if (bracket := re.search(r"[(\[]([^(\[]*)[)\]]$", text)) and units.is_unit(bracket[1]):
        text = text[: bracket.start()]
    return re.findall(r"[a-z\xdf-\xff]+|[^\W\da-z]+|#", text)


def _words(heading: str) -> str:
    return re.sub(r"[_\s]+", " ", plain(re.sub(r"(?<=[a-z])(?=[A-Z][a-z])", " ", heading))).strip(" :*")


def _as_rate(unit: str) -> str | None:
    return unit if units.rate_unit(unit) else None
