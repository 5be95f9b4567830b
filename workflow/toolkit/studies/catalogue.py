"""Where the studies are. Each is read only when a job needs it, so that none holds up another."""

import re
from collections import defaultdict
from collections.abc import Callable
from pathlib import Path

from workflow.toolkit.experiments.configuration import DEFAULTS
from workflow.toolkit.studies.parsing import is_study
from workflow.toolkit.studies.reading import read_study

NOT_IN_A_NAME = re.compile(r"[^A-Za-z0-9_-]")


class Studies:
    """The studies in `config`/studies by name, and those in `config` itself, where 0.2.0 kept them."""

    def __init__(self, config: Path, warn: Callable[[str], object]) -> None:
        self._config, self._warn = config, warn
        self._read: dict[str, dict] = {}
        self._paths: dict[str, list[Path]] = defaultdict(list)
        for folder in (config, config / "studies"):
            for path in sorted([*folder.glob("[!.]*.yaml"), *folder.glob("[!.]*.yml")]):
                # A file with an unfit name needs a job all the same, which says so.
                self._paths[NOT_IN_A_NAME.sub(lambda found: f"_{ord(found[0]):x}", path.stem)].append(path)

    def names(self) -> list[str]:
        return sorted(name for name, paths in self._paths.items() if any(map(is_study, paths)))

    def __getitem__(self, name: str) -> dict:
        """A study that cannot be read has a `mistake` and nothing to solve. Its `cases` job then fails."""
        if name not in self._read:
            paths = list(filter(is_study, self._paths[name]))
            if not paths:
                raise ValueError(f"there is no study called {name} in {self._config / 'studies'}")
            try:
                self._read[name] = read_study(self._chosen(paths), self._config)
            except (ValueError, OSError) as error:
                mistake = f"{paths[0].as_posix()}: {error}"
                self._warn(mistake)
                files = [paths[0].as_posix()] if paths[0].exists() else []
                self._read[name] = DEFAULTS | {"mistake": mistake, "files": files, "measures": []}
        return self._read[name]

    def _chosen(self, paths: list[Path]) -> Path:
        path, *others = paths
        if NOT_IN_A_NAME.search(path.stem) or any(other.parent == path.parent for other in others):
            raise ValueError("give a study a name of its own, of letters, digits, - and _")
        for other in others:
            self._warn(f"{path.as_posix()} is run in place of {other.as_posix()}. Delete or rename one.")
        return path
