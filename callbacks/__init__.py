"""Wiring only: values go to a cached analysis, and its result to a figure."""

from functools import partial

from dash import Dash

from callbacks import classroom
from callbacks.live import answers_version
from callbacks.previews import describe
from callbacks.routing import Finder, Screen, register_routing
from coexist_server.engine import Engine
from layouts.catalogue import PAGES, PANELS
from layouts.data import page as data_page
from layouts.frame.site import DATA_PATH, PAGES_BY_PATH, PAPERS_PATH
from layouts.papers import page as papers


def register(dash: Dash, engine: Engine) -> None:
    screens = {
        page.model.path[1:]: Screen(
            page.layout,
            "live/start.js",
            page.model.title,
            partial(describe, page, engine),
            page.model.id,
        )
        for page in PAGES
    }
    screens[PAPERS_PATH[1:]] = Screen(
        partial(papers.layout, PANELS),
        "papers/papers.js",
        PAGES_BY_PATH[PAPERS_PATH],
        lambda _: papers.INTRODUCTION,
        "papers",
    )
    screens[DATA_PATH[1:]] = Screen(
        data_page.layout,
        "data/data.js",
        PAGES_BY_PATH[DATA_PATH],
        lambda _: data_page.INTRODUCTION,
        "data",
    )
    finders: list[Finder] = [screens.get, *classroom.register(dash, engine, PANELS)]
    register_routing(dash, finders, answers_version(engine.settings))
