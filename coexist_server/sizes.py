"""Limits on the size of a request, for every route."""

from flask import request
from werkzeug.exceptions import RequestEntityTooLarge, RequestURITooLarge, UnsupportedMediaType

from coexist_server.settings import MEGABYTE

MOST_QUERY = 8000
"""Characters. With its path, this fits the longest request line that gunicorn takes."""
MOST_BODY = 64_000
MOST_UPLOAD = 15 * MEGABYTE


def is_upload() -> bool:
    return request.method == "POST" and request.path.startswith("/_live/data/")


def _most_body() -> int:
    return MOST_UPLOAD if is_upload() else MOST_BODY


def _check_body(size: int) -> None:
    if size > (limit := _most_body()):
        words = f"{limit // MEGABYTE} MB" if limit >= MEGABYTE else f"{limit // 1000} kB"
        raise RequestEntityTooLarge(f"The request's body is over the server's limit of {words}.")


def check_sizes() -> None:
    """Refuse what is too large. An upload is not read yet, since it must first find room."""
    if len(request.query_string) > MOST_QUERY:
        raise RequestURITooLarge(
            f"The query has {len(request.query_string):,} characters, "
            f"and the server's limit is {MOST_QUERY:,}."
        )
    _check_body(request.content_length or 0)
    if request.content_encoding not in (None, "identity"):
        # Dash would unpack a small body to as much as 64 MB.
        raise UnsupportedMediaType("The server takes no compressed bodies.")
    if not is_upload():
        read_body()


def read_body() -> bytes:
    """The body, which may come in chunks with no stated length, read no further than its limit."""
    request.max_content_length = _most_body() + 1
    body = request.get_data() if request.method == "POST" else b""
    _check_body(len(body))
    return body
