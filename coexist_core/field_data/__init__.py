"""From tables of field estimates to a verdict on each pair of species.

>>> from coexist_core import field_data
>>> len(field_data.pairs(field_data.example()))
20
"""

from coexist_core.field_data.examples import TEMPLATES, example
from coexist_core.field_data.results import Pairs, ReadingWarning, pairs
from coexist_core.field_data.sheets import Source

__all__ = ["TEMPLATES", "Pairs", "ReadingWarning", "Source", "example", "pairs"]
