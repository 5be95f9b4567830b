"""What each reading of the paper gives."""

from types import SimpleNamespace

from workflow.toolkit.job import log, snakemake

import pandas as pd

from workflow.toolkit.experiments.sweep import read_cases
from workflow.toolkit.files import read_table, write_table
from workflow.toolkit.paper.readings import all_readings

data = {
    name: list(read_cases(path)) if name.endswith("_cases") else read_table(path)
    for name, path in snakemake.input.items()
    if name != "code"
}
readings = all_readings(SimpleNamespace(**data, **dict(snakemake.params.items())))
for reading in readings:
    log.info("%s %s: %s", reading.question, reading.rejected, reading.rejected_gives)
write_table(pd.DataFrame(readings), snakemake.output[0])
