"""What every layout of line file is read into: a cell for each machine, under each heading."""

from dataclasses import dataclass, field, replace

from lineqa.files.cells import Cell, quoted

MOST_MACHINES, MOST_ROWS = 500, 5000


@dataclass(eq=False)
class Column:
    """A heading, and a cell for each machine.

    Attributes:
        within: the cause of stops or the product that it is about, by name or by number.
        key: what is left of the heading without that name.
        origin: the heading or key that brought it in, if that is no ordinary column of the machines.
    """

    heading: Cell
    cells: list[Cell]
    within: str | int = ""
    key: str = ""
    origin: Cell | None = None

    @property
    def title(self) -> str:
        return self.key or self.heading.text


@dataclass
class Table:
    """A file's columns, not yet understood.

    Attributes:
        columns: each with a cell for each machine.
        decimal_mark: the one that the format implies, if any.
        ignored: what the file holds that is not used, in words.
        strays: the keys and values that are no column of the machines, with any number of cells.
        problems: reasons to refuse the file, which wait for the rest to be found.
        warnings, assumptions: sentences on its layout.
    """

    columns: list[Column]
    decimal_mark: str | None = "."
    ignored: list[str] = field(default_factory=list)
    strays: list[Column] = field(default_factory=list)
    problems: list[ValueError] = field(default_factory=list)
    warnings: list[str] = field(default_factory=list)
    assumptions: list[str] = field(default_factory=list)

    def without(self, dropped: list[Column]) -> "Table":
        names = dict.fromkeys(quoted((column.origin or column.heading).text) for column in dropped)
        columns = [column for column in self.columns if column not in dropped]
        return replace(self, columns=columns, ignored=[*self.ignored, *names], warnings=list(self.warnings))


def check_count(machines: int, rows: int = 0) -> None:
    if machines > MOST_MACHINES or rows > MOST_ROWS:
        raise ValueError(
            f"it lists over {MOST_MACHINES} machines, or over {MOST_ROWS:,} rows with causes and products, "
            "the most that a line file may have"
        )
