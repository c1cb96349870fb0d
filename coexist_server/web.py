"""The Flask server under the Dash app."""

import mimetypes

from dash.fingerprint import check_fingerprint
from flask import Flask, Request, Response
from flask_compress import Compress

from coexist_core.warm import warm_up
from coexist_server.api import create_api
from coexist_server.engine import Engine
from coexist_server.settings import Settings


class _CompressedBundles(dict[str, bytes]):
    """Keeps Dash's and Plotly's scripts once compressed, which for Plotly takes 0.1 s or more."""

    def set(self, key: str, value: bytes) -> None:
        if key.endswith(".js"):
            self[key] = value


def _bundle_name(request: Request) -> str:
    """The script's own name, without the fingerprint in its address; empty for other requests."""
    if "/_dash-component-suites/" not in request.path:
        return ""
    return str(check_fingerprint(request.path)[0])


def create_server(settings: Settings) -> tuple[Flask, Engine]:
    """A server with the API, whose engine has nothing left to compile."""
    # Some Windows registries call .js plain text, and a browser will not run that as a module.
    mimetypes.add_type("text/javascript", ".js")
    server = Flask(__name__, static_folder=None)
    server.config.update(
        COMPRESS_ALGORITHM=["br", "gzip"],
        COMPRESS_STREAMS=False,
        COMPRESS_CACHE_BACKEND=_CompressedBundles,
        COMPRESS_CACHE_KEY=_bundle_name,
    )
    Compress(server)

    @server.after_request
    def no_sniffing(response: Response) -> Response:
        response.headers["X-Content-Type-Options"] = "nosniff"
        return response

    engine = Engine(server, settings)
    server.register_blueprint(create_api(engine))
    warm_up()
    return server, engine
