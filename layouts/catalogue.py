"""Every model's page."""

from layouts.community.page import PAGE as COMMUNITY
from layouts.custom.page import PAGE as CUSTOM
from layouts.mortality.page import PAGE as MORTALITY
from layouts.rarity_cost.page import PAGE as RARITY_COST
from layouts.self_limitation.page import PAGE as SELF_LIMITATION

PAGES = (RARITY_COST, SELF_LIMITATION, MORTALITY, COMMUNITY, CUSTOM)

PANELS = {(page.model.id, panel.id): panel for page in PAGES for panel in page.panels}
"""By the ids of the model and the panel."""
