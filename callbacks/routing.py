"""The Dash callbacks: send the address's page and start its script. Also each page's first HTML."""

import re
from collections.abc import Callable
from typing import Any
from urllib.parse import unquote

import plotly
from dash import ClientsideFunction, Dash, Input, Output, dcc, html
from dash.fingerprint import build_fingerprint
from flask import Response, request

from callbacks.live import answers_version
from callbacks.screens import MISSING, READING, for_every_page, screen_finder
from coexist_server.engine import Engine
from layouts.frame.shell import as_html, head_tags, under_prefix

_NEEDLESS = re.compile(r'<script src="[^"]*/dash/(deps/polyfill@|dash_table/)[^"]*"></script>\s*')
"""Dash adds these to any page. The first is for browsers far older than Coexist runs in, and puts
slow versions in place of `trim` and `parseFloat`, on which Plotly leans. Of Dash's own
components, only those that load later, such as `dcc.Graph`, would need it."""


def register_routing(dash: Dash, engine: Engine) -> None:
    find = screen_finder(engine)
    home = dash.get_relative_path("/")
    plotly_js = build_fingerprint("package_data/plotly.min.js", plotly.__version__, 0)
    endpoints = {
        "home": home,
        "plotly": f"{home}_dash-component-suites/plotly/{plotly_js}",
        "live": f"{home}_live",
        "version": answers_version(engine.settings),
        "api": f"{home}api/v1",
        **for_every_page(),
    }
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
        about = screen.about if isinstance(screen.about, str) else screen.about(query)
        tags = head_tags(title, about, request.url, picture, icon)
        if screen.script != READING:
            tags += f'\n<link rel="preload" as="script" href="{as_html(str(endpoints["plotly"]))}">'
        parts["scripts"] = _NEEDLESS.sub("", parts["scripts"])
        return fill_index(**parts | {"title": as_html(title), "metas": f"{parts['metas']}\n{tags}"})

    dash.interpolate_index = index  # type: ignore[method-assign,assignment]

    def mark_missing(response: Response) -> Response:
        """Dash answers every address with its index page, and would call them all found."""
        caught = request.url_rule is not None and request.url_rule.rule == "/<path:path>"
        if caught and response.status_code == 200 and find(request.path) is MISSING:
            response.status_code = 404
        return response

    dash.server.after_request(mark_missing)
