"""Table 1, and the sparsity patterns of figures 2, 4 and 14."""

from workflow.toolkit.job import log, snakemake

import numpy as np
import pandas as pd
from scipy.sparse.csgraph import connected_components

from lineqa import Line
from lineqa.exact import orderings
from lineqa.exact.compressed import solve_compressed
from lineqa.exact.gauss import solve_gauss
from lineqa.markov.chain import Chain
from workflow.toolkit.files import write_table
from workflow.toolkit.paper.verdicts import round_off_bound

chain = Chain(Line(**snakemake.params.line))
generator = chain.generator
by_name = {
    "keep-all": orderings.keep_all(chain),
    "greedy": orderings.greedy(chain),
    "appendix-b": orderings.appendix_b(chain),
    "appendix-a": orderings.appendix_a(chain),
    "keep-none": orderings.keep_none(chain),
}


def describe(name: str, ordering: orderings.Ordering) -> dict:
    sizes = ordering.block_sizes(generator)
    derived = ordering.apply(generator).toarray()[ordering.kept :]
    blocks = [
        derived[end - size : end, end - size : end] for size, end in zip(sizes, sizes.cumsum(), strict=True)
    ]
    return {
        "ordering": name,
        "kept": ordering.kept,
        "largest_block": sizes.max(initial=0),
        "largest_error": np.abs(solve_compressed(chain, ordering) - solve_gauss(chain)).max(),
        "blocks": len(blocks),
        "regular_blocks": sum(np.linalg.matrix_rank(block) == len(block) for block in blocks),
        "communicating_classes": connected_components(generator, connection="strong")[0],
    }


def pattern(ordering: orderings.Ordering) -> pd.DataFrame:
    """The non-zeros, counted from 1, each with the block B_j that it lies in, or 0."""
    rows, columns = ordering.apply(generator).toarray().nonzero()
    sizes = ordering.block_sizes(generator)
    numbers = np.repeat(np.arange(1, len(sizes) + 1), sizes)
    of_row, of_column = (
        np.pad(numbers, (ordering.kept, 0))[rows],
        np.pad(numbers, (0, ordering.kept))[columns],
    )
    return pd.DataFrame({"row": rows + 1, "column": columns + 1, "block": of_row * (of_row == of_column)})


summary = pd.DataFrame([describe(*item) for item in by_name.items()])
log.info("The orderings, with this machine's round-off:\n%s", summary.to_string(index=False))
write_table(summary, snakemake.output.summary)

published = pd.DataFrame(snakemake.params.published).set_index("ordering").add_prefix("paper_")
table1 = summary[["ordering", "kept", "largest_block"]].assign(
    largest_error=summary.largest_error.map(round_off_bound)
)
table1 = table1.join(published, on="ordering")
write_table(table1, snakemake.output.table1)

for name, path in zip(["keep-all", "appendix-a", "appendix-b"], snakemake.output.patterns, strict=True):
    write_table(pattern(by_name[name]), path)
