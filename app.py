"""Builds the Dash app. `python app.py` and `gunicorn app:server` both work."""

import logging
import os

from dash import Dash

from callbacks.presets import Presets
from callbacks.routes import ROUTES
from callbacks.routing import register_routing
from coexist_server.bundles import keep_bundles, serve_assets
from coexist_server.dash_guard import callback_failed, guard
from coexist_server.settings import Settings
from coexist_server.web import create_server
from layouts.catalogue import PAGES
from layouts.frame.assets import ASSETS
from layouts.frame.shell import INDEX


def create_app(settings: Settings) -> Dash:
    flask, engine = create_server(settings, ROUTES)
    # The settings have taken this in, and Dash would refuse it beside a prefix.
    os.environ.pop("DASH_URL_BASE_PATHNAME", None)
    dash = Dash(
        __name__,
        server=flask,  # type: ignore[arg-type]  # Dash takes a Flask, but does not say so
        title="Coexist",
        update_title=None,
        index_string=INDEX,
        assets_folder=str(ASSETS),
        assets_external_path=settings.prefix + serve_assets(flask, ASSETS),
        # The folders hold ES modules, which coexist.js imports.
        assets_path_ignore=["."],
        include_pages_meta=False,
        routes_pathname_prefix="/",
        requests_pathname_prefix=f"{settings.prefix}/",
        # No callback streams, so nothing has to be kept between requests.
        shared_storage=None,
        enable_mcp=False,
        on_error=callback_failed,
    )
    register_routing(dash, engine)
    guard(dash)
    keep_bundles(flask)
    flask.extensions["presets"] = Presets(PAGES, engine)
    return dash


app = create_app(Settings.from_environment())
server = app.server

if __name__ == "__main__":
    server.extensions["presets"].fill_in_background()
    # Flask's own line for a request would hold its query and the client's address.
    logging.getLogger("werkzeug").setLevel(logging.WARNING)
    app.run(debug=False)
