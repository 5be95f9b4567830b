"""Evaluations with made-up results, to draw any line without the time that solving it would take."""

from dataclasses import replace
from pathlib import Path

import numpy as np

from lineqa import Result
from lineqa.files.lines.line_file import read_line_file
from lineqa.improving.gains import Limits
from lineqa.improving.race import Gains
from lineqa.reports.evaluation import measured
from lineqa.reports.phrases import SHARES

ANY_FILE = read_line_file(Path(__file__).parents[1] / "config/lines/bottling.yaml")


def invented(line, bottleneck=0):
    shares = np.random.default_rng(0).dirichlet([8, 1, 2, 2], line.machines).T.tolist()
    result = Result(
        **dict(zip(SHARES, shares, strict=True)),
        method="exact",
        details="",
        throughput=60.0,
        buffer_contents=[min(size, 9) / 2 for size in line.buffers],
        work_in_process=9.0,
        time_in_line=0.15,
        queue=line.interarrival_time and np.inf,
    )
    gains = [0.04 if row == bottleneck else 0.001 for row in range(line.machines)]
    file = replace(ANY_FILE, line=line, names=tuple(row.name for row in line.rows))
    faster = Gains(gains, [0] * line.machines, ["exact"] * line.machines, (bottleneck,))
    return measured(file, result, Limits("machines", faster))
