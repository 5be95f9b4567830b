"""How much memory this process may have before the system, a container or SLURM ends it."""

import os
import re
from collections.abc import Iterator, Mapping
from pathlib import Path, PurePosixPath

import psutil

MEBIBYTE = 2**20  # what SLURM calls a megabyte
# By the type of file system. Past memory.high a process lives, but hardly moves.
LIMIT_FILES = {"cgroup": ["memory.limit_in_bytes"], "cgroup2": ["memory.max", "memory.high"]}


def allowed_bytes(root: Path = Path("/"), environment: Mapping[str, str] = os.environ) -> int:
    """The least of all limits. One that is absent, unreadable or a word, such as "max", limits nothing."""
    limits = [psutil.virtual_memory().total, *_cgroup_limits(root), *_slurm_limits(environment)]
    return min(limit for limit in limits if limit > 0)


def _slurm_limits(environment: Mapping[str, str]) -> Iterator[int]:
    """Not every cluster enforces a job's allowance by a cgroup. An allowance of 0 means the whole node."""
    per_node, per_cpu, on_node, per_task = (
        _number(environment.get(f"SLURM_{name}", ""))
        for name in ("MEM_PER_NODE", "MEM_PER_CPU", "CPUS_ON_NODE", "CPUS_PER_TASK")
    )
    yield per_node * MEBIBYTE
    yield per_cpu * MEBIBYTE * (on_node or per_task or 1)


def _cgroup_limits(root: Path) -> Iterator[int]:
    for kind, folder in _cgroup_folders(root):
        yield from (_number(_text(folder / name)) for name in LIMIT_FILES[kind])
        # Version 1 also tells the limits of the ancestors that a container cannot see.
        inherited = re.findall(
            r"^hierarchical_memory_limit (\d+)", _text(folder / "memory.stat"), re.MULTILINE
        )
        yield from map(int, inherited)


def _cgroup_folders(root: Path) -> Iterator[tuple[str, Path]]:
    """The process's own cgroup and its ancestors, in each hierarchy that can limit memory."""
    own = {}
    for controllers, path in re.findall(r"^\d+:([^:]*):(.*)", _text(root / "proc/self/cgroup"), re.MULTILINE):
        if not controllers or "memory" in controllers.split(","):
            own["cgroup" if controllers else "cgroup2"] = PurePosixPath(path)

    mounts = re.findall(
        r"^\d+ \d+ \S+ (\S+) /(\S*) .* - (cgroup2?) ", _text(root / "proc/self/mountinfo"), re.MULTILINE
    )
    for top, mount_point, kind in mounts:  # a container mounts only the part of the hierarchy under `top`
        path = own.get(kind)
        inside = path.relative_to(top) if path and path.is_relative_to(top) else PurePosixPath()
        for folder in (inside, *inside.parents):
            yield kind, root / mount_point / folder


def _text(path: Path) -> str:
    try:
        return os.fsdecode(path.read_bytes())
    except OSError:
        return ""


def _number(text: str) -> int:
    return int(text) if text.strip().isdecimal() else 0
