"""The pages and routes for teaching."""

from collections.abc import Sequence

from dash import Dash

from callbacks.panel import Page
from callbacks.routing import Finder
from coexist_server.engine import Engine


def register(dash: Dash, engine: Engine, pages: Sequence[Page]) -> list[Finder]:
    return []
