"""The Dash callbacks: put the address's page on the screen, and start its live loop."""

from collections.abc import Sequence
from functools import cache
from typing import Any

import plotly
from dash import ClientsideFunction, Dash, Input, Output
from dash.fingerprint import build_fingerprint
from flask import Response, request

from callbacks.panel import Page
from layouts import papers
from layouts.frame import PAPERS_PATH
from layouts.shell import not_found

_PAPERS = PAPERS_PATH.strip("/")


def register_routing(dash: Dash, pages: Sequence[Page]) -> None:
    layouts = {page.model.path.strip("/"): cache(page.layout) for page in pages}
    cards = {(page.model.id, card.id): card for page in pages for card in page.cards()}
    layouts[_PAPERS] = cache(lambda: papers.layout(cards))
    home = dash.get_relative_path("/")
    plotly_js = build_fingerprint("package_data/plotly.min.js", plotly.__version__, 0)
    endpoints = {
        "plotly": f"{home}_dash-component-suites/plotly/{plotly_js}",
        "live": f"{home}_live",
        "api": f"{home}api/v1",
    }

    @dash.callback(
        Output("page", "children"), Output("endpoints", "data"), Input("address", "pathname")
    )
    def open_page(pathname: str | None) -> tuple[Any, dict[str, str] | None]:
        name = str(pathname or home).removeprefix(home).strip("/")
        if name not in layouts:
            return not_found(home), None
        module = dash.get_asset_url("live/papers.js" if name == _PAPERS else "live/start.js")
        return layouts[name](), endpoints | {"module": module}

    dash.clientside_callback(ClientsideFunction("coexist", "start"), Input("endpoints", "data"))

    def mark_missing(response: Response) -> Response:
        """Dash answers every address with its index page, and would call them all found."""
        caught = request.url_rule is not None and request.url_rule.rule == "/<path:path>"
        if caught and request.path.strip("/") not in layouts:
            response.status_code = 404
        return response

    dash.server.after_request(mark_missing)
