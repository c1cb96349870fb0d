"""Each page's HTML, what its script is given, and a model's default pictures."""

import json
import re
from collections.abc import Iterator
from typing import Any

from callbacks.routes import ROUTES
from callbacks.screens import READING, Screen, for_every_page
from coexist_core.lessons.shelf import Shelf
from coexist_server.engine import Engine
from coexist_server.job import Job
from coexist_server.routing import Request, respond
from layouts.frame.assets import ASSETS
from layouts.frame.shell import INDEX, as_html, under_prefix
from layouts.frame.site import LESSONS_PATH, PAGES_BY_PATH
from layouts.panel import Page

_HOME = "/(home)"
"""browser/start.js puts the site's own path in its place."""
_POLICY = (
    "default-src 'self'; style-src 'self' 'unsafe-inline'; img-src 'self' data: blob:; "
    "connect-src 'self' data: blob:; object-src 'none'; base-uri 'none'"
)
MISSING = """<!DOCTYPE html>
<html lang="en"><meta charset="utf-8"><meta name="viewport" content="width=device-width">
<title>Not found · Coexist</title><p>There is no page at this address.</p></html>
"""


def paths(shelf: Shelf) -> Iterator[str]:
    yield from PAGES_BY_PATH
    for name in shelf.lessons:
        yield from (f"{LESSONS_PATH}/{name}{part}" for part in ("", "/worksheet", "/teacher"))


def description(screen: Screen) -> str:
    return screen.about if isinstance(screen.about, str) else screen.about("")


def html(screen: Screen, path: str, files: str, number: int) -> str:
    """`files` is the folder of this version's files, and `number` that of the page's own there."""
    here = "../" * path.rstrip("/").count("/") + files
    sheets = [*(f"assets/{file.name}" for file in sorted(ASSETS.glob("*.css"))), "site.css"]
    metas = [
        '<meta charset="utf-8">',
        '<meta name="viewport" content="width=device-width, initial-scale=1">',
        f'<meta http-equiv="Content-Security-Policy" content="{_POLICY}">',
        '<meta name="referrer" content="same-origin">',
        f'<meta name="description" content="{as_html(description(screen))}">',
        f'<link rel="icon" href="{here}/assets/icons/logo.svg">',
    ]
    if screen.script != READING:
        metas.append(f'<link rel="preload" as="script" href="{here}/plotly.min.js">')
    parts = {
        "metas": "\n".join(metas),
        "title": as_html(f"{screen.title} · Coexist"),
        "css": "\n".join(f'<link rel="stylesheet" href="{here}/{sheet}">' for sheet in sheets),
        "scripts": (
            f'<script src="{here}/assets/boot.js"></script>\n'
            f'<script type="module" src="{here}/start.js" data-page="{number}"></script>'
        ),
    }
    index = INDEX.replace(" Its numbers are also at api/v1/.", "")
    return re.sub(r"\{%(\w+)%\}", lambda slot: parts.get(slot[1], ""), index)


def _ask(engine: Engine, path: str, query: str) -> Any:
    with Job(engine) as job:
        return json.loads(respond(ROUTES, Request(path, query), job).body)


def default_frame(page: Page, engine: Engine) -> dict[str, Any]:
    """The answer for a link with no values, with every panel's final picture."""
    live = f"/_live/{page.model.id}"
    frame: dict[str, Any] = _ask(engine, f"{live}/state", "link=&rest=1")
    for name in frame["keys"]:
        view = {"step": 0, "progress": 0}
        while view["progress"] < 1:
            view = _ask(engine, f"{live}/panels/{name}", f"step={view['step'] + 1}")
        frame["views"][name] = view
    return frame


def contents(screen: Screen) -> dict[str, Any]:
    page = under_prefix(screen.markup, _HOME)
    return for_every_page() | {
        "script": screen.script,
        "page": page,
        "reads": screen.script == READING,
    }
