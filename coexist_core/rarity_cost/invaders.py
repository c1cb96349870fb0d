"""How fast a vanishingly rare species grows, without noise."""

from coexist_core.numerics.compiling import compiled
from coexist_core.rarity_cost.equations import Species, carrying_capacity, growth


@compiled
def growth_when_rare(invader: Species, resident: Species) -> float:
    """The invader's yearly growth factor, with the resident alone at its carrying capacity."""
    return growth(invader, 0.0, carrying_capacity(resident), 1.0)
