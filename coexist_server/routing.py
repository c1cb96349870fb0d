"""A request goes in and an answer comes out, with no web framework, socket or thread."""

import re
from collections.abc import Callable, Mapping
from dataclasses import dataclass, field
from functools import cache, cached_property
from urllib.parse import parse_qs

from coexist_core.errors import InputError, TooMuchWorkError
from coexist_core.files.export import dumps
from coexist_server.gate import RETRY_AFTER, BusyError
from coexist_server.job import Job


@dataclass(frozen=True)
class Request:
    path: str
    query: str = ""
    method: str = "GET"
    body: bytes = b""
    site: str = ""
    """The site's own address, with no slash at the end."""
    is_waiting: Callable[[], bool] = lambda: True
    """Whether whoever asked is still there."""

    @cached_property
    def values(self) -> dict[str, list[str]]:
        return parse_qs(self.query, keep_blank_values=True)

    def get(self, name: str) -> str:
        return self.values.get(name, [""])[0]

    def integer(self, name: str, default: int) -> int:
        try:
            return int(self.get(name))
        except ValueError:
            return default


@dataclass(frozen=True)
class Answer:
    body: bytes | str
    content_type: str
    status: int = 200
    headers: dict[str, str] = field(default_factory=lambda: {"Cache-Control": "no-store"})


Routes = Mapping[str, Callable[..., Answer]]
"""Functions by method and path, as in "GET /lessons/*/check". The first that fits is called, with
the request, its job, and the text in the place of each star."""


def json_answer(value: object, status: int = 200) -> Answer:
    return Answer(dumps(value), "application/json", status)


def download(content: bytes | str, content_type: str, name: str) -> Answer:
    answer = Answer(content, content_type)
    answer.headers["Content-Disposition"] = f'attachment; filename="{name}"'
    return answer


def refusal(error: InputError | TooMuchWorkError | BusyError) -> Answer:
    if not isinstance(error, BusyError):
        return json_answer({"error": str(error)}, 400 if isinstance(error, InputError) else 413)
    words = f"The server is too busy for heavy work. Try again in {RETRY_AFTER} seconds."
    answer = json_answer({"error": words}, 503)
    answer.headers["Retry-After"] = str(RETRY_AFTER)
    return answer


@cache
def _pattern(route: str) -> re.Pattern[str]:
    return re.compile(re.escape(route).replace(r"\*", "([^/]+)"))


def respond(routes: Routes, request: Request, job: Job) -> Answer:
    for route, function in routes.items():
        if found := _pattern(route).fullmatch(f"{request.method} {request.path}"):
            try:
                return function(request, job, *found.groups())
            except (InputError, TooMuchWorkError, BusyError) as error:
                return refusal(error)
    words = "Nothing is here. The API is /api/v1/{model}/{analysis}; /api/v1/ lists both."
    return json_answer({"error": words}, 404)
