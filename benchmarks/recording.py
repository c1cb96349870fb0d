"""What the real page asks of the server, recorded in Chromium so that many can replay it."""

from dataclasses import dataclass
from typing import Any
from urllib.parse import parse_qsl, urlsplit

from playwright.sync_api import Browser, Request

from benchmarks.harness import LAPTOP

PANELS_ON_PAGE = """() => new Promise(done => {
  const watcher = new IntersectionObserver(entries => {
    watcher.disconnect();
    done(entries.map(({ target, intersectionRatio }) => ({
      id: target.dataset.panel,
      hasPlot: Boolean(target.querySelector(".plot")),
      inView: intersectionRatio >= 0.15,
    })));
  });
  for (const panel of document.querySelectorAll("[data-panel]")) watcher.observe(panel);
})"""
_SLIDERS = "[data-param]:has([type=range])"


@dataclass(frozen=True)
class Asked:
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

    def value(self, share: float) -> float:
        place = self.low + share * (self.high - self.low)
        return 10**place if self.log else place


@dataclass(frozen=True)
class Visit:
    """A first visit to a page on a laptop, with nothing in the browser's cache."""

    asked: list[Asked]
    sliders: list[Track]
    """Those on show."""
    panels: list[dict[str, Any]]
    """Each one's `id`, and whether it `hasPlot` and is `inView`."""


def record_visit(browser: Browser, link: str) -> Visit:
    with browser.new_context(viewport=LAPTOP) as context:
        page, heard = context.new_page(), list[Request]()
        page.on("request", lambda request: heard.append(request))
        page.goto(link)
        page.wait_for_load_state("networkidle")
        page.wait_for_function("() => !document.querySelector('[aria-busy=true]')", timeout=180_000)
        sliders = page.locator(_SLIDERS).evaluate_all(
            """controls => controls.filter(control => control.checkVisibility()).map(control => {
              const { min, max, step, dataset } = control.querySelector("[type=range]");
              return [control.dataset.param, +min, +max, +step, "log" in dataset];
            })"""
        )
        return Visit(
            [
                Asked(*urlsplit(request.url)[2:4], request.post_data_buffer)
                for request in heard
                if request.url.startswith("http")
            ],
            [Track(*each) for each in sliders],
            page.evaluate(PANELS_ON_PAGE) if sliders else [],
        )
