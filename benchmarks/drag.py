"""Drag a slider in real Chromium, and count each plot's repaints."""

import asyncio
import time
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from playwright.async_api import Browser, Page

from benchmarks.harness import LAPTOP, PHONE, SETTLED
from benchmarks.recording import PANELS_ON_PAGE

PROBE = Path(__file__).with_name("probe.js").read_text(encoding="utf-8").rstrip().removesuffix(";")
DRAG_SECONDS = 3
MOVES_A_SECOND = 60
SLIDER = "[data-param={}] [type=range]"
_PHONE: dict[str, Any] = {
    "viewport": PHONE,
    "device_scale_factor": 2,
    "has_touch": True,
    "is_mobile": True,
}
_BARE = """<meta name="viewport" content="width=device-width">
<div data-panel="verdict"><canvas width="580" height="580"></canvas></div>
<p data-param="bare"><input type="range" max="1" step="0.01" style="width:360px"><script>
window.Plotly = {};
const panel = document.querySelector("div");
const pen = panel.firstChild.getContext("2d");
oninput = async ({ target: { value } }) => {
  await (await fetch(`/healthz?${value}`)).json();
  pen.clearRect(0, 0, 580, 580);
  pen.fillRect(0, 0, 580 * value, 100);
};
onpointerdown = () => (panel.ariaBusy = "true");
onpointerup = () => setTimeout(() => (panel.ariaBusy = "false"), 50);
</script>"""


@dataclass(frozen=True)
class Setting:
    """A user's screen and network."""

    phone: bool = False
    """Also slows the processor fourfold."""
    remote: bool = False
    """150 ms of delay, and 5 Mbit/s."""


@dataclass
class Drag:
    rates: dict[str, float]
    """Repaints a second, while the pointer moved, of each plot in view that the slider changes."""
    final_after: float
    """Milliseconds from the release until all in view was final."""
    redraws: list[str]
    """A plot's name for each time that Plotly had to draw it while the pointer moved."""

    @property
    def slowest(self) -> float:
        return min(self.rates.values())


async def plots_below(browser: Browser, link: str) -> dict[str, str]:
    """Each plot that a laptop does not show at first, with a query that puts it on the page."""
    page = await browser.new_page(viewport=LAPTOP)
    await page.goto(link)
    await page.wait_for_function(SETTLED, timeout=180_000)
    panels = await page.evaluate(PANELS_ON_PAGE)
    cards = page.locator("[data-panel]:not([hidden], [data-panel=verdict])")
    shown = await cards.evaluate_all("cards => cards.map(card => card.dataset.panel)")
    await page.close()
    below = [panel["id"] for panel in panels if panel["hasPlot"] and not panel["inView"]]
    return {plot: f"panels={','.join(sorted({*shown, plot}))}" for plot in below}


async def open_page(
    browser: Browser, link: str, setting: Setting, slider: str, plot: str | None = None
) -> Page:
    """With the slider and any `plot` on the screen, and a probe on the plots in view."""
    page = await (
        browser.new_page(**_PHONE) if setting.phone else browser.new_page(viewport=LAPTOP)
    )
    await page.goto(link)
    await page.wait_for_function(SETTLED, timeout=180_000)
    if plot:
        await page.locator(f"[data-panel={plot}]").scroll_into_view_if_needed()
    await page.locator(SLIDER.format(slider)).scroll_into_view_if_needed()
    panels = await page.evaluate(PANELS_ON_PAGE)
    plots = [panel["id"] for panel in panels if panel["hasPlot"] and panel["inView"]]
    await page.evaluate(PROBE, {name: f"[data-panel={name}]" for name in plots})
    session = await page.context.new_cdp_session(page)
    if setting.phone:
        await session.send("Emulation.setCPUThrottlingRate", {"rate": 4})
    if setting.remote:
        speed = {"downloadThroughput": 5e6 / 8, "uploadThroughput": 5e6 / 8}
        await session.send("Network.enable")
        await session.send(
            "Network.emulateNetworkConditions", {"offline": False, "latency": 150} | speed
        )
    return page


async def sweep(page: Page, name: str, seconds: float = DRAG_SECONDS) -> Drag:
    """One way along the track, in steps so fine that no value is met twice.

    Like a hand, the pointer follows the clock and does not wait for the page. On a phone it is a
    finger.
    """
    slider = page.locator(SLIDER.format(name))
    await slider.evaluate("slider => { if (slider.step < 1) slider.step /= 10; }")
    box = await slider.bounding_box()
    assert box is not None
    session = await page.context.new_cdp_session(page)
    touch = await page.evaluate("navigator.maxTouchPoints")

    async def act(phase: int, share: float) -> None:
        at = {
            "x": box["x"] + (0.08 + 0.84 * share) * box["width"],
            "y": box["y"] + box["height"] / 2,
        }
        if touch:
            kind, points = ("touchStart", "touchMove", "touchEnd")[phase], [at] * (phase < 2)
            await session.send("Input.dispatchTouchEvent", {"type": kind, "touchPoints": points})
        else:
            kind = ("mousePressed", "mouseMoved", "mouseReleased")[phase]
            await session.send(
                "Input.dispatchMouseEvent", {"type": kind, "button": "left", "clickCount": 1, **at}
            )

    await act(0, 0)
    clock, moves = time.perf_counter(), []
    while (elapsed := time.perf_counter() - clock) < seconds:
        moves.append(asyncio.create_task(act(1, elapsed / seconds)))
        await asyncio.sleep(len(moves) / MOVES_A_SECOND - (time.perf_counter() - clock))
    await asyncio.gather(*moves)
    await act(1, 1)
    await act(2, 1)
    await page.wait_for_function("() => probe.settled > probe.released", polling=100)
    probe: dict[str, Any] = await page.evaluate("probe")
    began, ended = probe["pressed"], probe["released"]
    return Drag(
        rates={
            plot: 1000 * sum(began < t <= ended for t in times) / (ended - began)
            for plot, times in probe["paints"].items()
            if times
        },
        final_after=probe["settled"] - ended,
        redraws=[plot for plot, t in probe["redraws"] if began < t <= ended],
    )


async def drag(
    browser: Browser, link: str, setting: Setting, slider: str, plot: str | None = None
) -> Drag:
    page = await open_page(browser, link, setting, slider, plot)
    try:
        swept = await sweep(page, slider)
        assert plot is None or plot in swept.rates, f"{plot} did not follow {slider}"
        return swept
    finally:
        await page.close()


async def bare_rate(browser: Browser, address: str) -> float:
    """The most that any page could do as a phone: a slider, a tiny request, and one rectangle."""
    page = await browser.new_page(**_PHONE)
    await page.route(
        f"{address}/", lambda route: route.fulfill(content_type="text/html", body=_BARE)
    )
    await page.goto(address)
    await page.unroute_all()
    await page.evaluate(PROBE, {"bare": "[data-panel]"})
    session = await page.context.new_cdp_session(page)
    await session.send("Emulation.setCPUThrottlingRate", {"rate": 4})
    try:
        return (await sweep(page, "bare")).slowest
    finally:
        await page.close()


async def key_latencies(browser: Browser, link: str) -> list[float]:
    """Milliseconds from each of 21 key presses to the phase portrait's repaint."""
    page = await open_page(browser, link, Setting(), "b1")
    await page.locator(SLIDER.format("b1")).focus()
    for _ in range(21):
        await page.keyboard.press("ArrowRight")
        await page.wait_for_function(SETTLED)
    probe = await page.evaluate("probe")
    await page.close()
    paints = probe["paints"]["phase-plane"]
    return [next(t for t in paints if t > key) - key for key in probe["keys"]]
