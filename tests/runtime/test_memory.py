"""The default memory limit, on made-up system files and variables."""

import os
import subprocess
import sys

import psutil
import pytest

from lineqa.runtime.memory import allowed_bytes

MACHINE = psutil.virtual_memory().total
UNLIMITED = 9223372036854771712  # how version 1 says so
DISK = "23 1 8:1 / / rw,relatime shared:1 - ext4 /dev/sda1 rw\n"
V2 = "30 23 0:26 / /sys/fs/cgroup rw,nosuid shared:4 - cgroup2 cgroup2 rw,nsdelegate\n"
V1 = "36 32 0:33 {top} /sys/fs/cgroup/memory rw,relatime - cgroup cgroup rw,memory\n"
HYBRID = V1.format(top="/") + V2.replace("/sys/fs/cgroup", "/sys/fs/cgroup/unified")

SYSTEMS = {
    "v2, in a container": (V2, "0::/", {"memory.max": 500}, 500),
    "v2, its own": (V2, "0::/a/b", {"a/memory.max": 900, "a/b/memory.max": 500}, 500),
    "v2, an ancestor's": (V2, "0::/a/b/c", {"a/memory.max": 500, "a/b/c/memory.max": "max"}, 500),
    "v2, throttled": (V2, "0::/a", {"a/memory.max": "max", "a/memory.high": 500}, 500),
    "v2, a neighbour's": (V2, "0::/a", {"a/memory.max": "max", "b/memory.max": 500}, MACHINE),
    "v2, a colon in the name": (V2, "0::/pod:cri:1", {"pod:cri:1/memory.max": 500}, 500),
    "v1, an ancestor's": (
        HYBRID,
        "5:cpu,cpuacct:/b\n4:memory:/slurm/job_7/step_0\n1:name=systemd:/b\n0::/b",
        {
            "memory/slurm/job_7/step_0/memory.limit_in_bytes": UNLIMITED,
            "memory/slurm/job_7/memory.limit_in_bytes": 500,
            "memory/b/memory.limit_in_bytes": 100,
        },
        500,
    ),
    "v1, none": (HYBRID, "4:memory:/\n0::/", {"memory/memory.limit_in_bytes": UNLIMITED}, MACHINE),
    "v1, in a container": (
        V1.format(top="/docker/1"),
        "4:memory:/docker/1/app",
        {"memory/memory.limit_in_bytes": 900, "memory/app/memory.limit_in_bytes": 500},
        500,
    ),
    "v1, outside what is mounted": (
        V1.format(top="/docker/1"),
        "4:memory:/",
        {"memory/memory.limit_in_bytes": 500},
        500,
    ),
    "v1, a hidden ancestor's": (
        V1.format(top="/task/1"),
        "4:memory:/task/1",
        {
            "memory/memory.limit_in_bytes": UNLIMITED,
            "memory/memory.stat": "rss 7\nhierarchical_memory_limit 500",
        },
        500,
    ),
    "nonsense": (V2 + "cut sho", "what?\n0::/a", {"memory.max": "", "a/memory.max": "-1"}, MACHINE),
}


@pytest.mark.parametrize(("mounts", "cgroups", "files", "expected"), SYSTEMS.values(), ids=SYSTEMS)
def test_the_tightest_cgroup_counts(mounts, cgroups, files, expected, tmp_path):
    files = {f"sys/fs/cgroup/{name}": text for name, text in files.items()}
    for name, text in (files | {"proc/self/mountinfo": DISK + mounts, "proc/self/cgroup": cgroups}).items():
        (tmp_path / name).parent.mkdir(parents=True, exist_ok=True)
        (tmp_path / name).write_text(f"{text}\n")
    assert allowed_bytes(tmp_path, {}) == expected
    assert allowed_bytes(tmp_path, {"SLURM_MEM_PER_NODE": "1"}) == min(expected, 2**20)


@pytest.mark.parametrize(
    ("variables", "mebibytes"),
    [
        ({"MEM_PER_NODE": "300", "CPUS_ON_NODE": "4"}, 300),
        ({"MEM_PER_CPU": "50", "CPUS_ON_NODE": "4", "CPUS_PER_TASK": "2"}, 200),
        ({"MEM_PER_CPU": "50", "CPUS_PER_TASK": "2"}, 100),
        ({"MEM_PER_CPU": "50"}, 50),
        ({"MEM_PER_NODE": "300", "MEM_PER_CPU": "50", "CPUS_ON_NODE": "4"}, 200),
        ({"MEM_PER_NODE": "0"}, MACHINE / 2**20),
        ({"MEM_PER_NODE": "999999999"}, MACHINE / 2**20),
        ({"MEM_PER_NODE": "", "MEM_PER_CPU": "plenty"}, MACHINE / 2**20),
        ({}, MACHINE / 2**20),
    ],
)
def test_a_slurm_jobs_allowance_counts_without_any_cgroup(variables, mebibytes, tmp_path):
    environment = {f"SLURM_{name}": value for name, value in variables.items()}
    assert allowed_bytes(tmp_path, environment) == mebibytes * 2**20


def test_a_line_too_large_for_the_job_is_refused():
    code = "import lineqa; lineqa.evaluate(lineqa.Line([1] * 8, [1] * 8, [1] * 8, [4] * 7), 'exact')"
    job = os.environ | {"SLURM_MEM_PER_NODE": "100"}
    run = subprocess.run([sys.executable, "-c", code], env=job, capture_output=True, text=True, check=False)
    assert "over the memory limit of 0.0786 GB" in run.stderr
