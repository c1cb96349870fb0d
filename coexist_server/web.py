"""The Flask server under the Dash app."""

import mimetypes
from collections.abc import Iterable
from contextlib import ExitStack
from urllib.parse import unquote
from wsgiref.types import StartResponse, WSGIApplication, WSGIEnvironment

from flask import Flask, Response, g
from werkzeug.middleware.proxy_fix import ProxyFix

from coexist_core.analyses import deadline
from coexist_server.api import create_api, refusal
from coexist_server.bundles import compress_answers
from coexist_server.engine import Engine
from coexist_server.gate import BusyError
from coexist_server.limits import outrun
from coexist_server.request_log import keep_log
from coexist_server.room import Room
from coexist_server.settings import MEGABYTE, Settings
from coexist_server.sizes import MOST_UPLOAD, SizedRequest, check_sizes, read_body, this_request
from coexist_server.starting import START

MOST_UPLOADS = 3 * MOST_UPLOAD
"""Bytes of uploads that one worker holds at a time."""
MOST_SENDING = 100 * MEGABYTE
"""Likewise of large answers, which stay in memory until their readers have taken them."""
_TYPES = {
    ".js": "text/javascript",
    ".css": "text/css",
    ".svg": "image/svg+xml",
    ".png": "image/png",
}
"""A Windows registry may give these any type, and a browser would then refuse them."""


def _under(prefix: str, application: WSGIApplication) -> WSGIApplication:
    """Hide the prefix from the routes. A request without it, such as a health check, works too."""
    # As WSGI has a path: unquoted, and its bytes read as Latin-1.
    prefix = unquote(prefix, "latin-1")

    def strip(environ: WSGIEnvironment, start_response: StartResponse) -> Iterable[bytes]:
        path = environ.get("PATH_INFO", "")
        if f"{path}/".startswith(f"{prefix}/"):
            environ["PATH_INFO"] = path.removeprefix(prefix) or "/"
        environ["SCRIPT_NAME"] = prefix
        return application(environ, start_response)

    return strip if prefix else application


def _limit_answers(server: Flask) -> None:
    sending = Room(MOST_SENDING)

    @server.after_request
    def make_room(response: Response) -> Response:
        if (
            size := response.content_length or 0
        ) > 2 * MEGABYTE and not response.cache_control.max_age:
            place = ExitStack()
            try:
                place.enter_context(sending.take(size))
            except BusyError as error:
                return refusal(error)
            response.call_on_close(place.close)
        return response


def _admit_requests(server: Flask, engine: Engine) -> None:
    uploads, settings = Room(MOST_UPLOADS), engine.settings

    @server.before_request
    def admit() -> None:
        check_sizes()
        asked = this_request()
        g.places = places = ExitStack()
        places.enter_context(
            deadline.within(settings.max_seconds, lambda: outrun(settings), engine.lane.stand_aside)
        )
        if asked.is_upload:
            places.enter_context(uploads.take(asked.content_length or MOST_UPLOAD))
            places.enter_context(engine.pace.request())
            places.enter_context(engine.threads.take())
            # Before its turn, so that a slow network keeps nobody else waiting.
            read_body()
            places.enter_context(engine.gate.turn())
        else:
            read_body()
            places.enter_context(engine.pace.request())

    @server.teardown_request
    def leave(_: BaseException | None) -> None:
        g.pop("places", ExitStack()).close()


def create_server(settings: Settings) -> tuple[Flask, Engine]:
    """A server with the API, which answers only with kernels that are compiled already."""
    for ending, kind in _TYPES.items():
        mimetypes.add_type(kind, ending)
    server = Flask(__name__, static_folder=None)
    server.debug = False
    server.request_class = SizedRequest
    # Only the addresses that an answer spells out depend on these headers, so anyone may set them.
    behind_proxy = ProxyFix(server.wsgi_app, x_for=0, x_proto=1, x_host=1)
    server.wsgi_app = _under(settings.prefix, behind_proxy)  # type: ignore[method-assign,assignment]
    keep_log(server, lines=settings.log_requests)
    _limit_answers(server)
    compress_answers(server)
    engine = server.extensions["engine"] = Engine(server, settings)
    _admit_requests(server, engine)
    server.register_blueprint(create_api(engine))
    START.prepare(server)
    return server, engine
