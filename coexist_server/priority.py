"""In a crowd, work that can wait gets only the processor time that the frames leave over."""

import os
import re
import sys
import time
from collections.abc import Iterable
from concurrent.futures import ThreadPoolExecutor
from contextlib import suppress
from wsgiref.types import StartResponse, WSGIApplication, WSGIEnvironment

from coexist_server.gate import THREADS
from coexist_server.pace import Pace

_CAN_WAIT = re.compile(r"/api/|/_live/(?![^?]*/state\?|.*[?&]step=0)")
"""All that computes, but for frames and drafts."""
_ONE_BROWSER = 6
"""More requests than this at once make a crowd. A slow pace does not: one page can cause that."""
_CROWD_LASTS = 10.0


def _lower_priority() -> None:
    # Only on Linux does a thread have a priority of its own. It can never be raised again.
    if sys.platform == "linux":
        with suppress(OSError):
            os.nice(19)


def frames_first(application: WSGIApplication, pace: Pace) -> WSGIApplication:
    """With no crowd, all keeps its usual priority, so that other programs cannot starve a page."""
    background = ThreadPoolExecutor(THREADS, initializer=_lower_priority)
    crowd_until = 0.0

    def answer(environ: WSGIEnvironment, start_response: StartResponse) -> Iterable[bytes]:
        nonlocal crowd_until
        if pace.requests > _ONE_BROWSER:
            crowd_until = time.monotonic() + _CROWD_LASTS
        address = f"{environ.get('PATH_INFO')}?{environ.get('QUERY_STRING')}"
        if time.monotonic() < crowd_until and _CAN_WAIT.match(address):
            return background.submit(application, environ, start_response).result()
        return application(environ, start_response)

    return answer
