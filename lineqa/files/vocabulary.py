"""The words of synonyms.toml: all of them, or for a while only those of its `core` tables."""

import tomllib
from collections.abc import Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from functools import cache
from pathlib import Path

from lineqa.files.cells import plain

SYNONYMS = Path(__file__).with_name("synonyms.toml")
CORE_ONLY = ContextVar("CORE_ONLY", default=False)
_WITHOUT_UMLAUTS = str.maketrans({"ä": "ae", "ö": "oe", "ü": "ue"})


@contextmanager
def core_words_only() -> Iterator[None]:
    token = CORE_ONLY.set(True)
    try:
        yield
    finally:
        CORE_ONLY.reset(token)


def words(table: str, spaces: bool = True, language: str = "") -> dict[str, str]:
    """The key under which each word stands, in the order of the keys."""
    return _words(SYNONYMS, table, spaces, language or "core" * CORE_ONLY.get())


def key_of(table: str, text: str) -> str | None:
    return words(table).get(" ".join(plain(text).replace("_", " ").replace("-", " ").split()))


@cache
def _words(path: Path, table: str, spaces: bool, only: str) -> dict[str, str]:
    languages = _tables(path)[table]
    if only in languages:
        languages = {only: languages[only]}
    found: dict[str, str] = {}
    for key in next(iter(languages.values())):
        for language in languages.values():
            for listed in filter(str.strip, plain(language.get(key, "")).split(",")):
                word = (" " if spaces else "").join(listed.split())
                for spelling in (word, word.translate(_WITHOUT_UMLAUTS)):
                    if found.setdefault(spelling, key) != key:
                        raise ValueError(f"{path}: '{word}' stands under both {found[spelling]} and {key}")
    return found


@cache
def _tables(path: Path) -> dict[str, dict[str, dict[str, str]]]:
    try:
        tables = tomllib.loads(path.read_text("utf-8-sig"))
    except ValueError as error:
        raise ValueError(f"{path} is not TOML in UTF-8: {error}") from None
    for table, languages in tables.items():
        for name, language in languages.items():
            if not isinstance(language, dict):
                raise ValueError(f"{path}: put {name} in a table such as [{table}.french]")
            keys = next(iter(languages.values()))
            for key, listed in language.items():
                if key not in keys or not isinstance(listed, str):
                    raise ValueError(
                        f'{path}: {key} in [{table}.{name}]: write key = "word, word", with one of the keys '
                        + ", ".join(keys)
                    )
    return tables
