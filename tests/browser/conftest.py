import os
from contextlib import contextmanager
from pathlib import Path
from urllib.parse import parse_qsl, urlsplit

import pytest
from axe_playwright_python.sync_playwright import Axe
from playwright.sync_api import expect, sync_playwright

from benchmarks.harness import LAPTOP, launch_options, running, settle
from tests.browser.profiles import FLAGS, Profiles

# How long a thing may take to appear on a busy machine. Speed is judged in benchmarks/.
expect.set_options(timeout=20_000)
MISPLACED_TEXT = (
    Path(__file__).with_name("misplaced_text.js").read_text(encoding="utf-8").rstrip(";\n")
)
QUICKER_AXE = Path(__file__).with_name("quicker_axe.js").read_text(encoding="utf-8")


class Visitor:
    """Someone using the page, through its published hooks."""

    def __init__(self, page):
        self.page = page

    def settle(self):
        settle(self.page)
        return self

    def panel(self, name):
        return self.page.locator(f"[data-panel={name}]")

    def box(self, name):
        return self.page.locator(f"[data-param={name}] input[type=text]")

    def slider(self, name):
        return self.page.locator(f"[data-param={name}]").get_by_role("slider")

    def type(self, name, text):
        self.box(name).fill(text)
        self.box(name).press("Enter")
        self.settle()

    @contextmanager
    def reach(self, control):
        """With the menu open, if the control is in one."""
        menu = self.page.locator(".card .menu:not([open]), .verdict .menu").filter(has=control)
        opener = menu.locator("summary").element_handle() if menu.count() else None
        if opener:
            opener.click()
        yield control
        if opener:
            opener.click()
        self.settle()

    def choose(self, name, option):
        with self.reach(self.page.locator(f"[data-param={name}] select")) as control:
            control.select_option(option)

    def tick(self, overlay):
        with self.reach(self.page.locator(f"[data-switches=overlays] [value={overlay}]")) as box:
            box.check()

    def press(self, label, panel=None):
        within = self.panel(panel) if panel else self.page
        within.locator("button, summary").and_(
            within.get_by_label(label, exact=True).or_(within.get_by_text(label, exact=True))
        ).click()
        self.settle()

    def slide(self, name, *shares):
        """Move the pointer along a slider, and leave the button down."""
        box = self.slider(name).bounding_box()
        for index, share in enumerate(shares):
            self.page.mouse.move(
                box["x"] + share * box["width"], box["y"] + box["height"] / 2, steps=8
            )
            if index == 0:
                self.page.mouse.down()

    def release(self):
        self.page.mouse.up()
        self.settle()

    def plot(self, panel, expression):
        return self.panel(panel).locator(".plot").evaluate(f"plot => {expression}")

    def pixel(self, panel, x, y):
        """Where Plotly itself puts a point, on the screen."""
        self.panel(panel).scroll_into_view_if_needed()
        axis = (
            "plot._fullLayout.{0}axis._offset + plot._fullLayout.{0}axis.d2p({1}) + "
            "plot.getBoundingClientRect().{0}"
        )
        return self.plot(panel, f"[{axis.format('x', x)}, {axis.format('y', y)}]")

    def click(self, panel, x, y):
        self.page.mouse.click(*self.pixel(panel, x, y))
        self.page.mouse.move(1, 1, steps=3)  # so that no hover label stays up
        self.settle()

    def zoom(self, panel, start, end):
        self.page.mouse.move(*self.pixel(panel, *start))
        self.page.mouse.down()
        self.page.mouse.move(*self.pixel(panel, *end), steps=5)
        before = self.page.url
        self.page.mouse.up()
        self.page.wait_for_url(lambda url: url != before)
        self.settle()

    @property
    def query(self):
        return dict(parse_qsl(urlsplit(self.page.url).query, keep_blank_values=True))

    def swipe(self, start, end):
        """Move a finger across the screen, and leave it down."""
        self._touch = self.page.context.new_cdp_session(self.page)
        for step in range(9):
            x, y = (a + (b - a) * step / 8 for a, b in zip(start, end, strict=True))
            kind = "touchMove" if step else "touchStart"
            self._touch.send(
                "Input.dispatchTouchEvent", {"type": kind, "touchPoints": [{"x": x, "y": y}]}
            )

    def lift(self, settle=True):
        self._touch.send("Input.dispatchTouchEvent", {"type": "touchEnd", "touchPoints": []})
        if settle:
            self.settle()

    def too_wide(self):
        """The parts of the page that scroll sideways."""
        return self.page.evaluate(
            """() => [...document.querySelectorAll('html, main, .sidebar, .top, dialog[open]')]
              .filter(part => part.scrollWidth > part.clientWidth).map(part => part.tagName)"""
        )

    def misplaced_text(self):
        """Words that lie over other words, or are cut off."""
        return self.page.evaluate(MISPLACED_TEXT)

    def barriers(self):
        """axe-core's serious and critical findings in both themes. It ends in the other one."""
        if not self.page.evaluate("'axe' in window"):
            self.page.evaluate(f"{Axe().axe_script};\n{QUICKER_AXE}; undefined")
        found, root = [], self.page.locator("html")
        themes = sorted(("light", "dark"), key=root.get_attribute("data-theme").__ne__)
        # A theme changes only colours.
        colours = {"runOnly": ["color-contrast", "link-in-text-block"]}
        for theme, rules in zip(themes, ({}, colours), strict=True):
            self.page.emulate_media(color_scheme=theme)
            expect(root).to_have_attribute("data-theme", theme)
            options = {"resultTypes": ["violations"], "selectors": False} | rules
            faults = self.page.evaluate("options => violations(options)", options)
            found += [
                (theme, fault["id"], node["html"][:150], node["failureSummary"][:250])
                for fault in faults
                if fault["impact"] in ("serious", "critical")
                for node in fault["nodes"]
            ]
        return found

    def everything(self):
        """All the pictures, words and values on the page."""
        return self.page.evaluate(
            """() => [
              [...document.querySelectorAll('[data-panel]:not([hidden])')].map(panel => {
                const plot = panel.querySelector('.js-plotly-plot');
                const marker = panel.querySelector('.marker');
                // The verdict is read out a moment after it has been shown.
                const parts = panel.querySelectorAll(':scope > :not(.spoken)');
                const words = [...parts].map(part => part.innerText);
                return [words, plot?.data, plot?.layout, marker?.style.transform];
              }),
              [...document.querySelectorAll('input, select')]
                .map(c => c.type === 'checkbox' ? c.checked : c.value),
            ]"""
        )


@pytest.fixture(scope="package")
def browser():
    with sync_playwright() as driver, driver.chromium.launch(**launch_options(*FLAGS)) as launched:
        yield launched


@pytest.fixture(scope="session")
def address():
    """It has the presets' results if scripts/test has worked them out, as a real server has."""
    ready = os.environ.get("PRESETS_ARE_READY", "0")
    with running(environment={"COEXIST_WARM_PRESETS": ready}) as served:
        yield served


@pytest.fixture(scope="package")
def profiles(browser, address):
    return Profiles(browser, address)


@pytest.fixture
def visit(profiles, address):
    """Opens a link in a clean profile, and fails the test on any error or foreign request."""
    taken = {}

    def open_link(link="/", *, expect_errors=False, phone=False, dark=False, storage=None):
        profile = profiles.take(touch=phone)
        taken[profile] = expect_errors
        url = link if link.startswith("http") else address + link
        return Visitor(profile.open(url, storage or {}, dark)).settle()

    yield open_link
    faults = []
    for profile, expect_errors in reversed(taken.items()):
        own = ("data:", "blob:", f"{profile.origin}/")
        faults += [url for url in profile.requests if not url.startswith(own)]
        faults += profile.errors + ([] if expect_errors else profile.logged)
        profiles.give_back(profile)
    assert not faults


@pytest.fixture
def stranger(browser, address):
    """A page of another site, which is this server under its other name."""
    with browser.new_context(viewport=LAPTOP, permissions=["local-network-access"]) as context:
        page, course = context.new_page(), address.replace("127.0.0.1", "localhost") + "/healthz"

        def framing(link, more=""):
            frame = f'<iframe src="{address}{link}" width="1200" height="700" {more}></iframe>'
            page.route(course, lambda route: route.fulfill(content_type="text/html", body=frame))
            page.goto(course)
            return page.frame_locator("iframe")

        page.framing = framing
        yield page
