"""A server inside the test's own process, which starts in a fraction of gunicorn's time."""

import os
import threading
from contextlib import contextmanager

from werkzeug.serving import make_server

from coexist_server.settings import Settings


@contextmanager
def running_here(port=0, **variables):
    """A new app, with these settings. Gives its address."""
    from app import create_app

    quiet = {"COEXIST_WARM_PRESETS": "0", "COEXIST_LOG_REQUESTS": "0"}
    app = create_app(Settings.from_environment(os.environ | quiet | variables))
    with make_server("127.0.0.1", port, app.server, threaded=True) as server:
        threading.Thread(target=server.serve_forever, args=[0.02], daemon=True).start()
        try:
            yield f"http://127.0.0.1:{server.port}"
        finally:
            server.shutdown()
