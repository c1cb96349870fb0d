"""Models of species coexistence, with no web framework in sight.

>>> from coexist_core import from_link, rarity_cost
>>> rarity_cost.equilibria(from_link("/?b1=0.75")).outcome
'contingent-exclusion'
"""

from coexist_core import community, custom, field_data, mortality, rarity_cost, self_limitation
from coexist_core.catalogue import MODELS, from_link, to_link
from coexist_core.errors import InputError
from coexist_core.files.export import with_names, write_csv
from coexist_core.schema.scenario import Scenario
from coexist_core.sweeps import sweep
from coexist_core.version import __version__

__all__ = [
    "MODELS",
    "InputError",
    "Scenario",
    "__version__",
    "community",
    "custom",
    "field_data",
    "from_link",
    "mortality",
    "rarity_cost",
    "self_limitation",
    "sweep",
    "to_link",
    "with_names",
    "write_csv",
]
