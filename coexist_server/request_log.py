"""One line a request. No line holds a query, a body, or the address of a client."""

import logging
import sys
import time
import traceback
from typing import Any
from urllib.parse import quote

from flask import Flask, Response, g, has_app_context, request

_log = logging.getLogger("coexist.requests")


def note_piece(*, computed: bool) -> None:
    """Count a cacheable piece of work toward the present request, if there is one."""
    if has_app_context():
        g.computed = g.get("computed", 0) + computed


def _cache_word() -> str:
    return "none" if "computed" not in g else "miss" if g.computed else "hit"


def _asked() -> str:
    return f"{quote(request.method[:10])} {quote(request.path[:200])}"


def describe_failure(error: BaseException | None) -> str:
    """Where it happened and its kind, but not its message, which may quote what a user sent."""
    if error is None:
        return ""
    stack = "".join(traceback.format_tb(error.__traceback__))
    return f"{describe_failure(error.__cause__)}\n{stack}{type(error).__qualname__}"


def keep_log(server: Flask, *, lines: bool) -> None:
    """Call this first, so that the time taken includes every other hook's."""
    if lines and not _log.handlers:
        handler = logging.StreamHandler(sys.stdout)
        handler.setFormatter(logging.Formatter("%(asctime)s %(message)s", "%Y-%m-%dT%H:%M:%S%z"))
        _log.addHandler(handler)
        _log.setLevel(logging.INFO)
        _log.propagate = False

    @server.before_request
    def start_clock() -> None:
        g.started = time.perf_counter()

    @server.after_request
    def write_line(response: Response) -> Response:
        response.headers["X-Cache"] = _cache_word()
        if lines:
            _log.info(
                "%s %d %.0fms cache=%s computed=%d",
                _asked(),
                response.status_code,
                1000 * (time.perf_counter() - g.started),
                _cache_word(),
                g.get("computed", 0),
            )
        return response

    def log_exception(exc_info: Any) -> None:
        server.logger.error("%s failed:%s", _asked(), describe_failure(exc_info[1]))

    server.log_exception = log_exception  # type: ignore[method-assign]
