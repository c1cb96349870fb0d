"""gunicorn reads this by itself when it is started in this folder."""

from coexist_server.gunicorn_config import *  # noqa: F403
