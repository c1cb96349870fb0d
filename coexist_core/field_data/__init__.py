"""From tables of field estimates, or raw counts, to a verdict on each pair of species.

>>> from coexist_core import field_data
>>> len(field_data.pairs(field_data.example(), model="beverton-holt"))
20
"""

from coexist_core.field_data.examples import TEMPLATES, example, example_study
from coexist_core.field_data.experiments.results import Fit
from coexist_core.field_data.fits import fit
from coexist_core.field_data.reading.sheets import Source
from coexist_core.field_data.results import Pairs, ReadingWarning, pairs
from coexist_core.field_data.series.results import SeriesFit

__all__ = [
    "TEMPLATES",
    "Fit",
    "Pairs",
    "ReadingWarning",
    "SeriesFit",
    "Source",
    "example",
    "example_study",
    "fit",
    "pairs",
]
