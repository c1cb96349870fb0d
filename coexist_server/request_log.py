"""One line a request. No line holds a query, a body, or the address of a client."""

import logging
import sys
import traceback
from urllib.parse import quote

_log = logging.getLogger("coexist.requests")


def log_to_standard_output() -> None:
    if not _log.handlers:
        handler = logging.StreamHandler(sys.stdout)
        handler.setFormatter(logging.Formatter("%(asctime)s %(message)s", "%Y-%m-%dT%H:%M:%S%z"))
        _log.addHandler(handler)
        _log.setLevel(logging.INFO)
        _log.propagate = False


def log_request(method: str, path: str, outcome: str) -> None:
    _log.info("%s %s %s", quote(method[:10]), quote(path[:200]), outcome)


def _describe(error: BaseException | None) -> str:
    """Where it happened and its kind, but not its message, which may quote what a user sent."""
    if error is None:
        return ""
    stack = "".join(traceback.format_tb(error.__traceback__))
    return f"{_describe(error.__cause__)}\n{stack}{type(error).__qualname__}"


def log_failure(method: str, path: str, error: BaseException | None) -> None:
    asked = quote(method[:10]), quote(path[:200])
    logging.getLogger(__name__).error("%s %s failed:%s", *asked, _describe(error))
