"""One look for every figure. Each method has its own colour, marker and line, so grey print reads too."""

import logging
from collections.abc import Iterable
from pathlib import Path

import matplotlib
from matplotlib.figure import Figure

from lineqa.files.writing import whole_file

matplotlib.rcParams.update(
    {
        "font.size": 9,
        "axes.titlesize": 9,
        "legend.fontsize": 8,
        "legend.frameon": False,
        "axes.spines.top": False,
        "axes.spines.right": False,
        "axes.grid": True,
        "grid.color": "0.92",
        "lines.linewidth": 1.2,
        "lines.markersize": 4.5,
        "figure.constrained_layout.use": True,
        "savefig.dpi": 200,
        "pdf.fonttype": 42,  # journals refuse the default, Type 3
    }
)

ONE_COLUMN, TWO_COLUMNS = 4.2, 7.0  # inches

# The colours are Okabe and Ito's, which colour-blind readers can tell apart.
_METHODS = {
    "exact": ("exact", "#000000", "o", "-"),
    "exact-gauss": ("G (Gauss)", "#56B4E9", "v", "--"),
    "exact-block": ("B (block)", "#555555", "x", ":"),
    "exact-compressed": ("T (compressed)", "#D55E00", "P", "-"),
    "two-stage": ("2-stage", "#E69F00", "s", "--"),
    "three-stage": ("3-stage", "#0072B2", "^", "-"),
    "decomposition": ("our decomposition", "#7B1F4B", "X", "-"),
    "simulation": ("compiled simulator", "#CC79A7", "*", ":"),
    "storm": ("Storm", "#999999", "h", "-."),
    "simpy": ("SimPy", "#009E73", "D", "-."),
}


def look(method: str, **changes: object) -> dict:
    """Keyword arguments for `plot` or `errorbar`."""
    return dict(zip(("label", "color", "marker", "linestyle"), _METHODS[method], strict=True)) | changes


def save(figure: Figure, paths: Iterable[str]) -> None:
    for path in paths:
        kind = Path(path).suffix[1:]
        # Without its date and version a file has the same bytes on every run.
        stamps = ["Software"] if kind == "png" else ["CreationDate", "Creator", "Producer"]
        with whole_file(path) as partial:
            figure.savefig(partial, format=kind, metadata=dict.fromkeys(stamps))
        figure.set_layout_engine("none")  # one layout serves every format
        logging.getLogger(__name__).info("Drew %s", path)
