"""What the Dash app needs before it faces the public."""

from typing import Any, NoReturn

from dash import Dash
from dash.exceptions import DashException
from flask import Response
from werkzeug.exceptions import BadRequest

from coexist_core import InputError

_CALLBACK_ROUTE = "/_dash-update-component"
_MALFORMED = (
    AssertionError,
    AttributeError,
    DashException,
    LookupError,
    RecursionError,
    TypeError,
    ValueError,
)


def callback_failed(error: Exception) -> NoReturn:
    """For Dash's `on_error`: keeps a fault in a page from being blamed on the request."""
    if isinstance(error, _MALFORMED) and not isinstance(error, InputError):
        raise RuntimeError("A callback failed.") from error
    raise error


def _policy(dash: Dash) -> str:
    """Nothing from elsewhere. With no frame-ancestors, any site may embed the pages."""
    sources = {
        "default-src": "'self'",
        "script-src": " ".join(["'self'", *dash.csp_hashes()]),
        # Plotly writes its styles into the page.
        "style-src": "'self' 'unsafe-inline'",
        "img-src": "'self' data: blob:",
        "connect-src": "'self' data: blob:",
        "object-src": "'none'",
        "base-uri": "'none'",
        "form-action": "'self'",
    }
    return "; ".join(f"{kind} {allowed}" for kind, allowed in sources.items())


def guard(dash: Dash) -> None:
    """Call this once every callback is registered."""
    headers = {
        "Content-Security-Policy": _policy(dash),
        "Referrer-Policy": "same-origin",
        "X-Content-Type-Options": "nosniff",
    }
    dispatch = dash.server.view_functions[_CALLBACK_ROUTE]

    def add_headers(response: Response) -> Response:
        response.headers.update(headers)
        return response

    def dispatch_or_refuse() -> Any:
        try:
            return dispatch()
        except InputError:
            raise
        except _MALFORMED:
            raise BadRequest("The body does not describe one of this app's callbacks.") from None

    dash.server.after_request(add_headers)
    dash.server.view_functions[_CALLBACK_ROUTE] = dispatch_or_refuse
