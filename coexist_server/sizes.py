"""Limits on the size of a request, for every route."""

import io
from typing import IO

from flask import Request, request
from werkzeug.exceptions import RequestEntityTooLarge, RequestURITooLarge, UnsupportedMediaType

from coexist_server.settings import MEGABYTE

MOST_QUERY = 8000
"""Characters. With its path, this fits the longest request line that gunicorn takes."""
MOST_BODY = 64_000
MOST_UPLOAD = 15 * MEGABYTE
UPLOADS = "/_live/data/"


class SizedRequest(Request):
    """Keeps uploaded files in memory, where Werkzeug would spool large ones to disk."""

    @property
    def is_upload(self) -> bool:
        return self.method == "POST" and self.path.startswith(UPLOADS)

    @property
    def most_body(self) -> int:
        return MOST_UPLOAD if self.is_upload else MOST_BODY

    def _get_file_stream(self, *_: object, **__: object) -> IO[bytes]:
        return io.BytesIO()


def this_request() -> SizedRequest:
    assert isinstance(request, SizedRequest)
    return request


def _too_large(limit: int) -> RequestEntityTooLarge:
    size = f"{limit // MEGABYTE} MB" if limit >= MEGABYTE else f"{limit // 1000} kB"
    return RequestEntityTooLarge(f"The request's body is over the server's limit of {size}.")


def check_sizes() -> None:
    """Refuse what is too large by its own account, before any of it is read."""
    asked = this_request()
    if len(asked.query_string) > MOST_QUERY:
        raise RequestURITooLarge(
            f"The query has {len(asked.query_string):,} characters, "
            f"and the server's limit is {MOST_QUERY:,}."
        )
    if (asked.content_length or 0) > asked.most_body:
        raise _too_large(asked.most_body)
    if asked.content_encoding not in (None, "identity"):
        # Dash would unpack a small body to as much as 64 MB.
        raise UnsupportedMediaType("The server takes no compressed bodies.")


def read_body() -> None:
    """Read the body, which may come in chunks with no stated length, as far as its limit."""
    asked = this_request()
    asked.max_content_length = asked.max_form_memory_size = asked.most_body + 1
    if asked.method == "POST" and len(asked.get_data()) > asked.most_body:
        raise _too_large(asked.most_body)
