"""Hands Flask's requests to the plain functions of routing.py, and their answers back."""

import socket
from collections.abc import Callable
from contextlib import ExitStack
from functools import partial

from flask import Flask, Response, g, request
from werkzeug.exceptions import HTTPException

from coexist_core import InputError
from coexist_server.engine import Engine
from coexist_server.gate import BusyError
from coexist_server.job import Job
from coexist_server.room import Room
from coexist_server.routing import Answer, Request, Routes, json_answer, refusal, respond
from coexist_server.settings import MEGABYTE
from coexist_server.sizes import MOST_UPLOAD, is_upload, read_body

MOST_UPLOADS = 3 * MOST_UPLOAD
"""Bytes of uploads that one worker holds at a time."""
MOST_SENDING = 100 * MEGABYTE
"""Likewise of large answers, which stay in memory until their readers have taken them."""


def _is_open(connection: socket.socket | None) -> bool:
    """Whether the browser is still there, as far as the web server lets that be seen."""
    try:
        return not connection or connection.recv(1, socket.MSG_PEEK | socket.MSG_DONTWAIT) != b""
    except ConnectionError:
        return False
    except (OSError, ValueError):  # It has nothing more to say, or says it in TLS.
        return True


def _plain_request() -> Request:
    return Request(
        request.path,
        request.query_string.decode(errors="replace"),
        "GET" if request.method == "HEAD" else request.method,
        read_body(),
        request.root_url.rstrip("/"),
        partial(_is_open, request.environ.get("gunicorn.socket")),
    )


def _response(answer: Answer) -> Response:
    return Response(answer.body, answer.status, answer.headers, answer.content_type)


def _http_error(error: HTTPException) -> Response:
    response = _response(json_answer({"error": error.description}, error.code or 500))
    response.headers.extend(pair for pair in error.get_headers() if pair[0] != "Content-Type")
    return response


def serve_routes(
    server: Flask, routes: Routes, engine: Engine, compress: Callable[[Response], Response]
) -> None:
    uploads, sending = Room(MOST_UPLOADS), Room(MOST_SENDING)

    @server.get("/healthz")
    @server.get("/api/<path:_>")
    @server.route("/_live/<path:_>", methods=["GET", "POST"])
    def answer(_: str = "") -> Response:
        with Job(engine) as job:
            if is_upload():
                job.enter_context(uploads.take(request.content_length or MOST_UPLOAD))
                job.enter_context(engine.threads.take())
                # Before its turn, so that a slow network keeps nobody else waiting.
                read_body()
                job.enter_context(engine.gate.turn())
            # Compressing a large answer is heavy work too, so it belongs within the job's turn.
            response = compress(_response(respond(routes, _plain_request(), job)))
        g.computed = job.computed
        size = response.content_length or 0
        if size > 2 * MEGABYTE and not response.cache_control.max_age:
            until_sent = ExitStack()
            until_sent.enter_context(sending.take(size))
            response.call_on_close(until_sent.close)
        return response

    server.register_error_handler(HTTPException, _http_error)
    for kind in (InputError, BusyError):
        server.register_error_handler(kind, lambda error: _response(refusal(error)))
