"""The `coexist` command."""

from coexist_server.collector import collect_rarely

collect_rarely()
