"""A link's verdict in words, for the preview that a chat or a course page shows of it."""

from contextlib import suppress

from coexist_core import InputError, Scenario
from coexist_core.analyses.analysis import Analysis, R
from coexist_core.errors import TooMuchWorkError
from coexist_core.schema.links import read_query
from coexist_server.engine import Engine
from coexist_server.gate import BusyError
from coexist_server.job import MOST_LIGHT, Job
from layouts.names import named
from layouts.panel import Page
from layouts.view import having, words_of

_MOST = 2 * MOST_LIGHT
"""Enough for the default community's pools."""


def describe(page: Page, engine: Engine, query: str) -> str:
    """As much of the verdict as is light work, and then the page's question."""

    def run(analysis: Analysis[R], scenario: Scenario) -> R:
        inputs = analysis.inputs(scenario)
        job.check(analysis, inputs)
        most = MOST_LIGHT if engine.pace.pause else _MOST
        with suppress(BusyError):
            return job.at_once(analysis, list(analysis.split(inputs)), most)
        raise TooMuchWorkError("This is not light work.")

    scenario = read_query(page.model.schema, query)[0]
    try:
        with Job(engine) as job:
            body = page.panels[0].draw(scenario, run).body
    except (InputError, TooMuchWorkError):
        body = None
    sentences = having(body, lambda about: about.get("class") == "sentence")
    return " ".join([*(named(words_of(each), scenario) for each in sentences), page.question])
