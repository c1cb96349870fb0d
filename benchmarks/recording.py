"""What the real page asks of the server, recorded in Chromium so that many can replay it."""

import time
from collections.abc import Collection
from dataclasses import dataclass
from urllib.parse import parse_qsl, urlsplit

from playwright.sync_api import Browser, Page, Request

from benchmarks.harness import LAPTOP, settle

GESTURES = {"click": 0.06, "drag": 0.5}
"""How long the button is down. A click lands on the track, and a drag takes the thumb there."""
_SLIDERS = "[data-param]:has([type=range])"


@dataclass(frozen=True)
class Asked:
    at: float
    """Seconds after the first request of its recording."""
    path: str
    query: str
    body: bytes | None = None

    @property
    def pairs(self) -> list[tuple[str, str]]:
        return parse_qsl(self.query, keep_blank_values=True)


@dataclass(frozen=True)
class Track:
    """A slider's parameter, its ends and its step. On a log slider these are powers of ten."""

    name: str
    low: float
    high: float
    step: float
    log: bool

    def value(self, share: float, *, snap: bool) -> float:
        """This far along, and with `snap` at the nearest place where the thumb can stop."""
        along = share * (self.high - self.low)
        place = self.low + (round(along / self.step) * self.step if snap else along)
        return 10**place if self.log else place


@dataclass(frozen=True)
class Move:
    """The requests that follow one move of one slider."""

    track: Track
    asked: list[Asked]


class _Listener:
    def __init__(self, page: Page) -> None:
        self._heard: list[Request] = []
        page.on("request", lambda request: self._heard.append(request))

    def take(self) -> list[Asked]:
        heard = [request for request in self._heard if request.url.startswith("http")]
        self._heard.clear()
        times = [request.timing["startTime"] / 1000 for request in heard]
        return [
            Asked(at - times[0], *urlsplit(request.url)[2:4], request.post_data_buffer)
            for at, request in zip(times, heard, strict=True)
        ]


def record_visit(browser: Browser, link: str) -> list[Asked]:
    """A first visit, with nothing in the browser's cache, until nothing more is asked for."""
    with browser.new_context(viewport=LAPTOP) as context:
        page = context.new_page()
        listener = _Listener(page)
        page.goto(link)
        page.wait_for_load_state("networkidle")
        page.wait_for_function("() => !document.querySelector('[aria-busy=true]')", timeout=180_000)
        return listener.take()


def _move_slider(page: Page, name: str, gesture: str) -> None:
    slider = page.locator(f"[data-param={name}] [type=range]")
    slider.scroll_into_view_if_needed()
    box = slider.bounding_box()
    assert box is not None
    start = slider.evaluate("s => (s.value - s.min) / (s.max - s.min)")

    def point_at(share: float) -> None:
        along = start + 0.3 * share
        page.mouse.move(box["x"] + along * box["width"], box["y"] + box["height"] / 2)

    point_at(gesture == "click")
    page.mouse.down()
    began = time.perf_counter()
    while (share := (time.perf_counter() - began) / GESTURES[gesture]) < 1:
        if gesture == "drag":
            point_at(share)
        time.sleep(0.01)
    page.mouse.up()


def sliders_at(browser: Browser, link: str) -> list[Track]:
    """The sliders on show."""
    with browser.new_context(viewport=LAPTOP) as context:
        page = context.new_page()
        page.goto(link)
        page.wait_for_selector(".ready")
        found = page.locator(_SLIDERS).evaluate_all(
            """controls => controls.filter(control => control.checkVisibility()).map(control => {
              const { min, max, step, dataset } = control.querySelector("[type=range]");
              return [control.dataset.param, +min, +max, +step, "log" in dataset];
            })"""
        )
        return [Track(*each) for each in found]


def record_moves(
    browser: Browser, link: str, gesture: str, only: Collection[str] = ()
) -> list[Move]:
    """One move of each slider on show, or `only` of some, from the page as the link opens it."""
    sliders = [each for each in sliders_at(browser, link) if each.name in only or not only]
    with browser.new_context(viewport=LAPTOP) as context:
        page = context.new_page()
        listener = _Listener(page)
        moves = []
        for track in sliders:
            page.goto(link)
            settle(page)
            listener.take()
            _move_slider(page, track.name, gesture)
            settle(page)
            asked = [each for each in listener.take() if "/_live/" in each.path]
            moves.append(Move(track, asked))
        return moves
