"""Wiring only: values go to a cached analysis, and its result to a figure."""

from dash import Dash

from callbacks import community, mortality, rarity_cost, self_limitation
from callbacks.live import create_live_routes
from callbacks.panel import Panel
from callbacks.routing import register_routing
from coexist_server.engine import Engine

PAGES = (rarity_cost.PAGE, self_limitation.PAGE, mortality.PAGE, community.PAGE)


def panel_of(model: str, name: str) -> Panel:
    return next(
        panel
        for page in PAGES
        if page.model.id == model
        for panel in page.panels
        if panel.id == name
    )


def register(dash: Dash, engine: Engine) -> None:
    dash.server.register_blueprint(create_live_routes(PAGES, engine))
    register_routing(dash, PAGES)
