"""The Flask server under the Dash app."""

import mimetypes
from collections.abc import Iterable
from contextlib import ExitStack
from wsgiref.types import StartResponse, WSGIApplication, WSGIEnvironment

from flask import Flask, g
from werkzeug.middleware.proxy_fix import ProxyFix

from coexist_core.warm import warm_up
from coexist_server.api import create_api
from coexist_server.bundles import compress_answers
from coexist_server.engine import Engine
from coexist_server.gate import Gate
from coexist_server.request_log import keep_log
from coexist_server.settings import Settings
from coexist_server.sizes import MOST_UPLOAD, SizedRequest, check_sizes, read_body, this_request

MOST_UPLOADS = 3 * MOST_UPLOAD
"""Bytes of uploads that one worker holds at a time."""


def _under(prefix: str, application: WSGIApplication) -> WSGIApplication:
    """Hide the prefix from the routes. A request without it, such as a health check, works too."""

    def strip(environ: WSGIEnvironment, start_response: StartResponse) -> Iterable[bytes]:
        path = environ.get("PATH_INFO", "")
        if f"{path}/".startswith(f"{prefix}/"):
            environ["PATH_INFO"] = path.removeprefix(prefix) or "/"
        environ["SCRIPT_NAME"] = prefix
        return application(environ, start_response)

    return strip if prefix else application


def _admit_requests(server: Flask, gate: Gate) -> None:
    @server.before_request
    def admit() -> None:
        check_sizes()
        asked = this_request()
        g.places = places = ExitStack()
        if asked.is_upload:
            places.enter_context(gate.room(asked.content_length or MOST_UPLOAD, MOST_UPLOADS))
            places.enter_context(gate.request())
            places.enter_context(gate.held())
            # Before its turn, so that a slow network keeps nobody else waiting.
            read_body()
            places.enter_context(gate.turn())
        else:
            read_body()
            places.enter_context(gate.request())

    @server.teardown_request
    def leave(_: BaseException | None) -> None:
        g.pop("places", ExitStack()).close()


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
    compress_answers(server)
    engine = server.extensions["engine"] = Engine(server, settings)
    _admit_requests(server, engine.gate)
    server.register_blueprint(create_api(engine))
    warm_up()
    return server, engine
