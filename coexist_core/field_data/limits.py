"""How much the reader takes. Each limit is checked before the work that it would cause."""

from typing import Final

MOST_FILES: Final = 2
MOST_BYTES: Final = 5_000_000
MOST_UNPACKED_BYTES: Final = 20_000_000
"""An .xlsx file is a zip archive, and may be a thousand times larger inside."""
MOST_SHEETS: Final = 20
MOST_ROWS: Final = 125_000
MOST_COLUMNS: Final = 1000
MOST_CELLS: Final = 2_000_000
LONGEST_NAME: Final = 200
MOST_SPECIES: Final = 200
MOST_TREATMENTS: Final = 100
MOST_PAIRS: Final = 60_000
"""Over all treatments: three treatments of 200 species."""
