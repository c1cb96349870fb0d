"""The Flask server under the Dash app."""

import mimetypes
import time
from collections.abc import Iterable
from typing import Any
from urllib.parse import unquote
from wsgiref.types import StartResponse, WSGIApplication, WSGIEnvironment

from flask import Flask, Response, g, request
from flask_caching import Cache
from werkzeug.middleware.proxy_fix import ProxyFix

from coexist_core.warm import kernel_folder
from coexist_server.adapter import serve_routes
from coexist_server.bundles import compress_answers
from coexist_server.cache import NoCache
from coexist_server.engine import Engine
from coexist_server.request_log import log_failure, log_request, log_to_standard_output
from coexist_server.routing import Routes
from coexist_server.settings import Settings
from coexist_server.shelf import Shelf
from coexist_server.sizes import check_sizes
from coexist_server.starting import START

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


def _counted(engine: Engine, application: WSGIApplication) -> WSGIApplication:
    def count(environ: WSGIEnvironment, start_response: StartResponse) -> Iterable[bytes]:
        with engine.pace.request():
            return application(environ, start_response)

    return count


def _keep_log(server: Flask, settings: Settings) -> None:
    """Call this first, so that the time taken includes every other hook's."""
    if settings.log_requests:
        log_to_standard_output()

    @server.before_request
    def start_clock() -> None:
        g.started = time.perf_counter()

    @server.after_request
    def write_line(response: Response) -> Response:
        computed, took = g.get("computed"), 1000 * (time.perf_counter() - g.started)
        cache = "none" if computed is None else "miss" if computed else "hit"
        response.headers["X-Cache"] = cache
        if settings.log_requests:
            outcome = f"{response.status_code} {took:.0f}ms cache={cache} computed={computed or 0}"
            log_request(request.method, request.path, outcome)
        return response

    def log_exception(exc_info: Any) -> None:
        log_failure(request.method, request.path, exc_info[1])

    server.log_exception = log_exception  # type: ignore[method-assign]


def create_engine(server: Flask, settings: Settings) -> Engine:
    if not settings.cache_bytes:
        return Engine(settings, NoCache())
    backend = "redis_cache.RedisCache" if settings.redis_url else "disk_cache.DiskCache"
    config = {
        "CACHE_TYPE": f"coexist_server.{backend}",
        "CACHE_DIR": settings.cache_dir,
        "CACHE_REDIS_URL": settings.redis_url,
        "CACHE_BYTES": settings.cache_bytes,
    }
    shelf = Shelf(kernel_folder() / "presets") if settings.warm_presets else None
    return Engine(settings, Cache(server, with_jinja2_ext=False, config=config), shelf)


def create_server(settings: Settings, routes: Routes) -> tuple[Flask, Engine]:
    """A server that answers only with kernels that are compiled already."""
    for ending, kind in _TYPES.items():
        mimetypes.add_type(kind, ending)
    server = Flask(__name__, static_folder=None)
    server.debug = False
    engine = server.extensions["engine"] = create_engine(server, settings)
    # Only the addresses that an answer spells out depend on these headers, so anyone may set them.
    behind_proxy = ProxyFix(_counted(engine, server.wsgi_app), x_for=0, x_proto=1, x_host=1)
    server.wsgi_app = _under(settings.prefix, behind_proxy)  # type: ignore[method-assign,assignment]
    _keep_log(server, settings)
    server.before_request(check_sizes)
    serve_routes(server, routes, engine, compress_answers(server).after_request)
    START.prepare(server)
    return server, engine
