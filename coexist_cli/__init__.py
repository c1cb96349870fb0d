"""The `coexist` command."""

import atexit
import gc

from coexist_server.collector import collect_rarely

collect_rarely()
atexit.register(gc.freeze)
