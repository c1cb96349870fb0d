"""Wiring only: values go to a cached analysis, and its result to a figure."""

from functools import cache

from dash import Dash

from callbacks import classroom, community, mortality, rarity_cost, self_limitation
from callbacks.data import create_data_routes
from callbacks.live import create_live_routes
from callbacks.panel import Panel
from callbacks.routing import Screen, register_routing
from coexist_server.engine import Engine
from layouts import papers
from layouts.data import page as data_page
from layouts.frame import DATA_PATH, PAPERS_PATH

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
    dash.server.register_blueprint(create_data_routes(engine.settings))
    screens = {page.model.path[1:]: Screen(cache(page.layout), "start.js") for page in PAGES}
    cards = {(page.model.id, card.id): card for page in PAGES for card in page.cards()}
    screens[PAPERS_PATH[1:]] = Screen(cache(lambda: papers.layout(cards)), "papers.js")
    screens[DATA_PATH[1:]] = Screen(cache(data_page.layout), "data.js")
    register_routing(dash, [screens.get, *classroom.register(dash, engine, cards)])
