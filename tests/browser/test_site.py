"""The static site in Chromium, from a plain file server and under a sub-path."""

import io
import re
import shutil
from contextlib import contextmanager

import pandas as pd
import pytest
from playwright.sync_api import expect

from benchmarks.harness import LAPTOP, PHONE, hosted, wait_until
from tests.browser.conftest import Visitor
from tests.browser.test_lessons import move, press, screen
from tests.browser.test_students_work import SANDBOX
from tests.site.exported import export, exported

QR = re.compile("^data:image/svg")
KEPT = "() => navigator.serviceWorker.controller"


@pytest.fixture(scope="module")
def site():
    with hosted(exported()) as host:
        yield host


@contextmanager
def visitor(browser, site, **options):
    """Fails on any error, and on any request that leaves the site."""
    faults = []
    with browser.new_context(**{"viewport": LAPTOP} | options) as context:
        page = context.new_page()
        page.on("pageerror", faults.append)
        page.on("console", lambda said: said.type == "error" and faults.append(said.text))
        own = ("data:", "blob:", site.address)
        context.on("request", lambda sent: sent.url.startswith(own) or faults.append(sent.url))
        yield Visitor(page)
    assert not faults


def test_the_default_pictures_come_first_and_pass_for_no_other_values(browser, site):
    with visitor(browser, site, service_workers="block") as user:
        page, held = user.page, []
        page.context.route("**/app.bin", lambda route: held.append(route))
        page.goto(f"{site.address}/?b1=0.5")
        expect(page.locator(".engine progress")).to_be_visible()
        expect(page.locator(".js-plotly-plot, .sentence")).to_have_count(0)
        page.goto("about:blank")
        held.clear()
        page.goto(f"{site.address}/")
        expect(user.settle().panel("verdict")).to_contain_text("between 9.7% and 90.3%")
        expect(page.locator(".js-plotly-plot")).to_have_count(4)
        user.slider("b1").press("End")
        expect(user.panel("verdict").locator(".body")).to_have_css("opacity", "0.4")
        wait_until(lambda: page.wait_for_timeout(50) or held, "the engine is asked for", 20)
        held[-1].continue_()
        expect(user.panel("verdict")).to_contain_text("Either may win", timeout=90_000)
        assert user.settle().query["b1"] == "1"
        expect(page.locator(".engine, .banner.offline:visible")).to_be_hidden()


def test_every_kind_of_page_works_with_no_network_after_one_visit(browser, site):
    with visitor(browser, site) as user:
        page = user.page
        page.goto(f"{site.address}/")
        page.wait_for_function(KEPT, timeout=120_000)
        page.context.set_offline(True)
        before = len(site.sent)

        def go(link):
            page.goto(site.address + link)
            return user.settle()

        go("/mortality?s=50&panels=equations,phase-plane").press("Share")
        expect(page.locator(".qr img")).to_have_attribute("src", QR)
        page.keyboard.press("Escape")
        user.press("Download", "phase-plane")
        with page.expect_download() as saving:
            user.panel("phase-plane").get_by_label("equilibria as CSV").click()
        assert pd.read_csv(io.BytesIO(saving.value.path().read_bytes()))["stable"].any()
        with page.expect_download():
            user.panel("phase-plane").get_by_role("button", name="Picture (SVG)").click()
        page.get_by_role("link", name="Edit these equations").click()
        page.wait_for_url("**/custom/?*")
        expect(user.panel("verdict")).to_contain_text("Contingent coexistence", timeout=90_000)

        go("/lessons/bees#1")
        screen(user).get_by_role("radio").first.check()
        move(user, "b", "0.25")
        press(user, "Check")
        expect(screen(user).locator(".feedback")).to_contain_text("Solved")
        go("/lessons/bees/teacher")
        with page.expect_download() as saving:
            page.get_by_role("link", name="Download it to adapt").click()
        assert saving.value.path().read_text(encoding="utf-8").startswith("# ")

        go("/lessons/bees/worksheet")
        expect(page.locator(".where img")).to_have_attribute("src", QR)

        go("/community?species=5&pools=2&panels=richness")
        expect(page.locator(".js-plotly-plot")).to_have_count(1)
        go("/data").press("Try raw counts")
        expect(user.panel("methods")).to_contain_text("1,000 bootstrap fits", timeout=90_000)
        go("/self-limitation?projector=phase-plane")
        expect(page.locator(".projecting .js-plotly-plot:visible")).to_have_count(1)
        page.goto(f"{site.address}/papers")
        expect(page.locator(".js-plotly-plot").first).to_be_visible(timeout=90_000)
        # The browser itself asks whether there is a new version.
        assert {path.rpartition("/")[2] for path, _ in site.sent[before:]} <= {"service-worker.js"}


def test_a_new_export_replaces_the_old_one_whole_and_keeps_the_answers(browser, tmp_path):
    folder = shutil.copytree(exported(), tmp_path / "site")
    (lessons := tmp_path / "lessons").mkdir()
    (lessons / "wasps.md").write_text("# Wasps\n\n## One\n\nText.")
    with hosted(folder) as site, visitor(browser, site) as user:
        page = user.page

        def versions():
            files = page.evaluate("performance.getEntriesByType('resource').map(e => e.name)")
            return {found for name in files for found in re.findall(r"/files/(\w+)/", name)}

        page.goto(f"{site.address}/lessons/noise#1")
        screen(user.settle()).get_by_role("radio").first.check()
        page.wait_for_function(KEPT, timeout=120_000)
        (old,) = versions()
        export(folder, lessons)
        page.goto(f"{site.address}/lessons/")
        user.settle()
        assert versions() == {old}
        page.evaluate(
            """async () => {
              const { serviceWorker } = navigator, kept = await serviceWorker.ready;
              const changed = new Promise((wake, fail) => {
                serviceWorker.oncontrollerchange = wake;
                setTimeout(fail, 60000);
              });
              await kept.update();
              if (kept.installing || kept.waiting) await changed;
            }"""
        )
        page.context.set_offline(True)
        page.reload()
        expect(page.get_by_role("main")).to_contain_text("Wasps")
        expect(page.get_by_role("main")).to_contain_text("1 answered")
        assert len(versions() - {old}) == len(versions()) == 1


def test_a_lesson_in_a_sandboxed_frame_on_another_origin(stranger, site):
    course = site.address.replace("127.0.0.1", "localhost") + "/404.html"
    frame = f'<iframe src="{site.address}/lessons/noise?embed=1#1" {SANDBOX} width=1200 height=700>'
    stranger.route(course, lambda route: route.fulfill(content_type="text/html", body=frame))
    stranger.goto(course)
    plot = stranger.frame_locator("iframe").locator(".js-plotly-plot").first
    expect(plot).to_be_visible(timeout=90_000)


def test_a_finger_drags_a_slider(browser, site):
    with visitor(browser, site, viewport=PHONE, has_touch=True, is_mobile=True) as user:
        user.page.goto(f"{site.address}/?embed=1&b2=0.3")
        box = user.settle().slider("b1").bounding_box()
        middle = box["y"] + box["height"] / 2
        user.swipe((box["x"] + box["width"] / 4, middle), (box["x"] + box["width"] * 0.9, middle))
        user.lift()
        expect(user.panel("verdict")).to_contain_text("Either may win")
        expect(user.page.get_by_role("link", name="Open in Coexist")).to_be_visible()


def test_a_browser_that_cannot_run_it_and_a_failed_download_say_why(browser, site):
    with browser.new_context(viewport=LAPTOP, service_workers="block") as context:
        page = context.new_page()
        context.route("**/pyodide.asm.wasm.bin", lambda route: route.abort())
        page.goto(f"{site.address}/?b1=0.5")
        expect(page.locator(".engine")).to_contain_text("The models could not run")
        page.add_init_script("delete window.WebAssembly")
        page.reload()
        expect(page.get_by_role("alert")).to_contain_text("it lacks WebAssembly")
