"""The cache of compiled code on disk. What is stale, damaged or out of reach is compiled again.

numba's own notices edits to a function's file only, although the code of what it calls, and the values of the
constants that it imports, are frozen into it. It also trusts whatever it reads.
"""

import hashlib
import pickle
import re
import sys
import uuid
from collections.abc import Callable
from contextlib import suppress
from functools import cache
from pathlib import Path
from typing import Any

import numba
from numba.core.caching import FunctionCache
from numba.core.serialize import dumps

DIGEST_BYTES = 32


class KernelCache(FunctionCache):
    """Keeps numba's choice of folder and its way to serialise, and replaces its files."""

    def __init__(self, function: Callable) -> None:
        super().__init__(function)
        self._cache_file = _Files(Path(self.cache_path), function)

    def save_overload(self, sig: object, data: object) -> None:
        with suppress(OSError):
            super().save_overload(sig, data)


class _Files:
    """One for each signature and processor. It starts with a digest of the sources and of its own content."""

    def __init__(self, folder: Path, function: Callable) -> None:
        self.folder, self.name = folder, f"{function.__module__}.{function.__qualname__}"
        self.stamp = _stamp(function.__module__)

    def load(self, key: tuple) -> Any:
        try:
            content = self._path(key).read_bytes()
        except OSError:
            return None
        digest, payload = content[:DIGEST_BYTES], content[DIGEST_BYTES:]
        return pickle.loads(payload) if digest == self._digest(payload) else None

    def save(self, key: tuple, data: object) -> None:
        path, payload = self._path(key), dumps(data)
        partial = path.with_suffix(f".{uuid.uuid4().hex[:8]}")  # several jobs may compile at once
        try:
            partial.write_bytes(self._digest(payload) + payload)
            partial.replace(path)
        finally:
            partial.unlink(missing_ok=True)

    def _digest(self, payload: bytes) -> bytes:
        return hashlib.sha256(self.stamp + payload).digest()

    def _path(self, key: tuple) -> Path:
        signature, processor, _ = key
        build = repr(([str(each) for each in signature], processor, sys.version, numba.__version__))
        return self.folder / f"{self.name}-{hashlib.sha256(build.encode()).hexdigest()[:16]}.nbc"


@cache
def _stamp(module: str) -> bytes:
    """Of a module's source, and that of all which it imports from its own package, however indirectly."""
    package = module.partition(".")[0]
    root = Path(sys.modules[package].__path__[0])
    sources: dict[str, bytes] = {}
    waiting = [module]
    while waiting:
        name = waiting.pop()
        path = root.joinpath(*name.split(".")[1:]).with_suffix(".py")
        if name not in sources and path.is_file():
            sources[name] = path.read_bytes()
            imports = re.findall(
                rf"^(?:from|import) ({package}[\w.]*)(?: import (\([^)]*|.*))?",
                sources[name].decode(),
                re.MULTILINE,
            )
            for parent, names in imports:  # a name may be a module too
                waiting += [parent, *(f"{parent}.{each}" for each in re.findall(r"\w+", names))]
    return hashlib.sha256(repr(sorted(sources.items())).encode()).digest()
