"""The Flask server under the Dash app."""

import mimetypes
from collections.abc import Iterable
from wsgiref.types import StartResponse, WSGIApplication, WSGIEnvironment

from dash.fingerprint import check_fingerprint
from flask import Flask, Request
from flask_compress import Compress
from werkzeug.middleware.proxy_fix import ProxyFix

from coexist_core.warm import warm_up
from coexist_server.api import create_api
from coexist_server.engine import Engine
from coexist_server.request_log import keep_log
from coexist_server.settings import Settings
from coexist_server.sizes import SizedRequest, check_sizes, read_body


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


def _under(prefix: str, application: WSGIApplication) -> WSGIApplication:
    """Hide the prefix from the routes. A request without it, such as a health check, works too."""

    def strip(environ: WSGIEnvironment, start_response: StartResponse) -> Iterable[bytes]:
        path = environ.get("PATH_INFO", "")
        if f"{path}/".startswith(f"{prefix}/"):
            environ["PATH_INFO"] = path.removeprefix(prefix) or "/"
        environ["SCRIPT_NAME"] = prefix
        return application(environ, start_response)

    return strip if prefix else application


def create_server(settings: Settings) -> tuple[Flask, Engine]:
    """A server with the API, whose engine has nothing left to compile."""
    # Some Windows registries call .js plain text, and a browser will not run that as a module.
    mimetypes.add_type("text/javascript", ".js")
    server = Flask(__name__, static_folder=None)
    server.debug = False
    server.request_class = SizedRequest
    # Only the addresses that an answer spells out depend on these headers, so anyone may set them.
    behind_proxy = ProxyFix(server.wsgi_app, x_for=0, x_proto=1, x_host=1)
    server.wsgi_app = _under(settings.prefix, behind_proxy)  # type: ignore[method-assign,assignment]
    keep_log(server, lines=settings.log_requests)
    server.config.update(
        COMPRESS_ALGORITHM=["br", "gzip"],
        COMPRESS_STREAMS=False,
        COMPRESS_CACHE_BACKEND=_CompressedBundles,
        COMPRESS_CACHE_KEY=_bundle_name,
    )
    Compress(server)
    server.before_request(check_sizes)
    server.before_request(read_body)
    engine = Engine(server, settings)
    server.register_blueprint(create_api(engine))
    warm_up()
    return server, engine
