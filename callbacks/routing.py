"""The Dash callbacks: send the address's page and start its script. Also each page's first HTML."""

import re
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import Any
from urllib.parse import unquote

import plotly
from dash import ClientsideFunction, Dash, Input, Output, dcc, html
from dash.fingerprint import build_fingerprint
from flask import Response, request

from layouts import names
from layouts.frame.shell import as_html, head_tags, not_found, under_prefix
from layouts.glossary import page as glossary
from layouts.plots import theme
from layouts.view import Markup

READING = "lessons/reading.js"
"""The script of a page of text, which has no plots."""
_NEEDLESS = re.compile(r'<script src="[^"]*/dash/(deps/polyfill@|dash_table/)[^"]*"></script>\s*')
"""Dash adds these to any page. The first is for browsers far older than Coexist runs in, and puts
slow versions in place of `trim` and `parseFloat`, on which Plotly leans. Of Dash's own
components, only those that load later, such as `dcc.Graph`, would need it."""


@dataclass(frozen=True)
class Screen:
    layout: Callable[[], Markup]
    script: str
    """The module in assets whose `start` brings the layout to life."""
    title: str
    describe: Callable[[str], str]
    """A sentence or two for a preview of the page, given a link's query."""
    picture: str
    """Its name in assets/previews."""

    @cached_property
    def markup(self) -> Markup:
        return self.layout()


Finder = Callable[[str], Screen | None]
"""Gives the screen at a path, which has no slash at either end."""


def register_routing(dash: Dash, finders: Sequence[Finder], version: str) -> None:
    home = dash.get_relative_path("/")
    plotly_js = build_fingerprint("package_data/plotly.min.js", plotly.__version__, 0)
    endpoints = {
        "home": home,
        "plotly": f"{home}_dash-component-suites/plotly/{plotly_js}",
        "live": f"{home}_live",
        "version": version,
        "api": f"{home}api/v1",
        "dark": theme.DARK,
        "slots": {"pattern": names.SLOT_PATTERN, "forms": names.SLOTS},
        "glossary": glossary.for_browser(),
    }
    nowhere = "There is no page at this address."
    missing = Screen(not_found, READING, "Not found", lambda _: nowhere, "rarity-cost")

    def find(path: str) -> Screen:
        return next(filter(None, (finder(path.strip("/")) for finder in finders)), missing)

    dash.layout = html.Div([dcc.Location(id="address", refresh=False), dcc.Store(id="endpoints")])

    @dash.callback(Output("endpoints", "data"), Input("address", "pathname"))
    def open_page(pathname: str | None) -> dict[str, Any]:
        """The script builds the page itself: React would handle each move of a pointer."""
        screen = find(unquote(f"{pathname or home}/").removeprefix(unquote(home)))
        page = under_prefix(screen.markup, home.removesuffix("/"))
        return endpoints | {"module": dash.get_asset_url(screen.script), "page": page}

    dash.clientside_callback(ClientsideFunction("coexist", "start"), Input("endpoints", "data"))
    fill_index: Callable[..., str] = dash.interpolate_index

    def index(**parts: str) -> str:
        screen, site = find(request.path), request.host_url.rstrip("/")
        title, query = f"{screen.title} · Coexist", request.query_string.decode(errors="replace")
        picture = site + dash.get_asset_url(f"previews/{screen.picture}.png")
        icon = dash.get_asset_url("icons/logo.svg")
        tags = head_tags(title, screen.describe(query), request.url, picture, icon)
        if screen.script != READING:
            tags += f'\n<link rel="preload" as="script" href="{as_html(str(endpoints["plotly"]))}">'
        parts["scripts"] = _NEEDLESS.sub("", parts["scripts"])
        return fill_index(**parts | {"title": as_html(title), "metas": f"{parts['metas']}\n{tags}"})

    dash.interpolate_index = index  # type: ignore[method-assign,assignment]

    def mark_missing(response: Response) -> Response:
        """Dash answers every address with its index page, and would call them all found."""
        caught = request.url_rule is not None and request.url_rule.rule == "/<path:path>"
        if caught and response.status_code == 200 and find(request.path) is missing:
            response.status_code = 404
        return response

    dash.server.after_request(mark_missing)
