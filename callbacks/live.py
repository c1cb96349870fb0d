"""The requests of the live loop. All are plain GETs, and the server remembers nothing.

They do not go through Dash's callback route, which cannot hold back, order or drop requests, and
which re-renders the app for each answer. assets/live/loop.js is the other half.
"""

from collections.abc import Sequence
from contextlib import suppress
from functools import lru_cache
from typing import Any

from flask import Blueprint, Response, request

from coexist_core import InputError, Scenario
from coexist_core.analyses.exhibits import Runner
from coexist_core.errors import TooMuchWorkError, unknown
from coexist_core.papers import get_paper
from coexist_core.schema.links import read_query, write_query
from coexist_server.api import json_response
from coexist_server.engine import Engine, Progress, fingerprint
from coexist_server.gate import BusyError
from layouts.frame.page import pinned_text
from layouts.panel import Page, Panel, pin_of
from layouts.papers.page import draw_checks
from layouts.view import View

_SPARE = 0.08
# One move of a slider brings the same link in several requests.
_read = lru_cache(maxsize=128)(read_query)

_BESIDE_A_PRESET = ("pin", "embed", "projector", "play")
"""Settings that leave a preset the same preset."""


def _held(scenario: Scenario) -> Scenario:
    """With the axis ranges that stay still during a drag. They are not part of the link."""
    ranges = dict(item.partition(":")[::2] for item in request.args.getlist("hold"))
    return scenario.amend(ranges)[0] if ranges else scenario


def _render(
    panel: Panel, scenario: Scenario, engine: Engine, step: int, key: str
) -> dict[str, Any]:
    progress = Progress(engine, step, urgent=panel.quick and step == 0, spare=_SPARE)
    try:
        view = panel.draw(scenario, progress)
    except (InputError, TooMuchWorkError) as refusal:
        view, progress.share = View(message=str(refusal)), 1
    return {
        "key": key,
        "step": progress.reached if step else 0,
        **view.for_browser(progress.share),
    }


def create_live_routes(pages: Sequence[Page], engine: Engine) -> Blueprint:
    live = Blueprint("live", __name__, url_prefix="/_live")
    by_model = {page.model.id: page for page in pages}
    presets = {
        (page.model.id, write_query(page.model.preset(preset.id))): preset.id
        for page in pages
        for preset in reversed(page.model.presets)
    }

    def page_of(model: str) -> Page:
        if model not in by_model:
            raise unknown("model", model, by_model)
        return by_model[model]

    @live.get("/<model>/state")
    def state(model: str) -> Response:
        """Resolve a link and its edits, and draft the outdated quick panels in `draw`."""
        page = page_of(model)
        fields = page.model.schema.fields
        scenario, problems = _read(page.model.schema, request.args.get("link", ""))
        held, link = _held(scenario), write_query(scenario)
        shown = page.shown(scenario)
        keys = {panel.id: fingerprint(*panel.inputs(held)) for panel in shown}
        have = dict(item.partition(":")[::2] for item in request.args.getlist("draw"))
        views = {}
        for panel in shown:
            if panel.quick and have.get(panel.id, keys[panel.id]) != keys[panel.id]:
                # The rest goes ahead, and the page asks for this one later.
                with suppress(BusyError):
                    views[panel.id] = _render(panel, held, engine, 0, keys[panel.id])
        aside = {name: page.model.schema.defaults[name] for name in _BESIDE_A_PRESET}
        return json_response(
            {
                "link": link,
                "values": {name: field.write(scenario[name]) for name, field in fields.items()},
                "problems": [
                    {"message": str(problem), "names": problem.names} for problem in problems
                ],
                "preset": presets.get((model, write_query(scenario.unchecked(**aside)))),
                "snapshot": pin_of(scenario).take(scenario),
                "pinned": pinned_text(scenario, pin_of(scenario).restore(scenario)),
                "keys": keys,
                "markers": {panel.id: panel.marker(held) for panel in shown if panel.marker},
                "views": views,
            }
        )

    @live.get("/<model>/panels/<name>")
    def panel(model: str, name: str) -> Response:
        """One panel, as far as `step`: 0 is a draft, and k is the first k pieces of its work."""
        page = page_of(model)
        panels = {panel.id: panel for panel in page.panels}
        if name not in panels:
            raise unknown("panel", name, panels)
        scenario, problems = _read(page.model.schema, request.args.get("link", ""))
        if problems:
            raise InputError(str(problems[0]), *problems[0].names)
        scenario = _held(scenario)
        step = max(0, request.args.get("step", 1, type=int))
        return json_response(
            _render(
                panels[name], scenario, engine, step, fingerprint(*panels[name].inputs(scenario))
            )
        )

    @live.get("/papers/<paper>/<name>")
    def checks(paper: str, name: str) -> Response:
        """A published figure's checked values, as far as `step`."""
        exhibits = {exhibit.id: exhibit for exhibit in get_paper(paper).exhibits}
        if name not in exhibits:
            raise unknown("figure", name, exhibits)

        def draw(_: Scenario, run: Runner) -> View:
            values = [check.ours(run) for check in exhibits[name].checks]
            return draw_checks(
                exhibits[name].checks, values, isinstance(run, Progress) and run.share == 1
            )

        step = max(1, request.args.get("step", 1, type=int))
        return json_response(
            _render(
                Panel(id=name, help=(), draw=draw),
                exhibits[name].parts[0].scenario,
                engine,
                step,
                name,
            )
        )

    return live
