"""How much the reader takes. Each limit is checked before the work that it would cause."""

from collections.abc import Iterable
from dataclasses import dataclass
from typing import Final

from coexist_core.analyses import deadline
from coexist_core.errors import InputError
from coexist_core.field_data.reading.cells import Row

MOST_FILES: Final = 10
MOST_SHEETS: Final = 50
MOST_COLUMNS: Final = 5000
"""Room for a column for each α of 70 species."""
LONGEST_NAME: Final = 200
MOST_SPECIES: Final = 200
MOST_TREATMENTS: Final = 100
MOST_PAIRS: Final = 60_000
"""Over all treatments: three treatments of 200 species."""
MOST_DRAWS: Final = 4000


@dataclass(frozen=True)
class Limits:
    """The limits that depend on whose computer it is. Each is for all the files together."""

    bytes: int
    unpacked: int
    """Workbooks and R's files are compressed, and may be a thousand times larger inside."""
    rows: int
    cells: int
    r_cells: int
    """Fewer, since the reader of R's files needs memory of its own."""
    densities: int
    """The rows of each fit times the species that it has, over all fits."""
    pair_draws: int
    """Pairs times draws."""
    searches: int
    """The pairs that are judged without the exact solver, and again the draws."""
    long_runs: int
    """Those of the pairs that must be run one at a time, as their links would."""
    series: int
    """Counts over time."""
    remedy: str


SERVER: Final = Limits(
    bytes=10_000_000,
    unpacked=40_000_000,
    rows=250_000,
    cells=2_000_000,
    r_cells=500_000,
    densities=400_000,
    pair_draws=400_000,
    searches=10_000,
    long_runs=200,
    series=5000,
    remedy="Use the command “coexist pairs”, or “coexist fit” for raw counts, which take far more.",
)
OWN_COMPUTER: Final = Limits(
    bytes=250_000_000,
    unpacked=500_000_000,
    rows=5_000_000,
    cells=30_000_000,
    r_cells=30_000_000,
    densities=50_000_000,
    pair_draws=5_000_000,
    searches=1_000_000,
    long_runs=MOST_PAIRS,
    series=200_000,
    remedy="Keep fewer draws, or judge one treatment at a time.",
)


def too_large(what: str, remedy: str) -> InputError:
    return InputError(f"{what}, which is the limit. {remedy}", "limit")


def too_many_pairs() -> InputError:
    return too_large(
        f"There are more than {MOST_PAIRS:,} pairs over all treatments",
        "Judge fewer treatments at a time.",
    )


def check_sheets(label: str, count: int) -> None:
    if count > MOST_SHEETS:
        raise too_large(f"{label} has more than {MOST_SHEETS} tables", "Save only those you need.")


class Allowance:
    """What is left of the limits while the files of one reading are opened."""

    def __init__(self, limits: Limits) -> None:
        self.limits = limits
        names = ("bytes", "unpacked", "rows", "cells", "r_cells")
        self.left = {name: getattr(limits, name) for name in names}

    def spend(self, label: str, what: str, amount: int) -> None:
        self.left[what] -= amount
        if self.left[what] < 0:
            most = getattr(self.limits, what)
            sizes = {"bytes": f"{most / 1e6:g} MB", "unpacked": f"{most / 1e6:g} MB once unpacked"}
            sizes["r_cells"] = f"{most:,} cells in R's format"
            size = sizes.get(what, f"{most:,} {what}")
            raise too_large(f"{label} brings the files to more than {size}", self.limits.remedy)

    def keep(self, label: str, rows: Iterable[Row]) -> list[Row]:
        """The rows that are not empty."""
        kept, cells = [], 0
        most_rows, most_cells = self.left["rows"], self.left["cells"]
        for count, row in enumerate(rows):
            if not count % 100:
                deadline.check_and_pause()
            number, record = row
            cells += len(record) + 1
            if len(record) > MOST_COLUMNS:
                if any(record[MOST_COLUMNS:]):
                    raise too_large(
                        f"{label}, row {number} has more than {MOST_COLUMNS:,} columns",
                        "Delete any stray cells on the right, or give one value a row.",
                    )
                del record[MOST_COLUMNS:]
            if any(record):
                kept.append(row)
            if cells > most_cells or len(kept) > most_rows:
                break
        self.spend(label, "cells", cells)
        self.spend(label, "rows", len(kept))
        return kept
