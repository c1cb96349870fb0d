"""The small model of tests/new_model.py gets a whole page and the API."""

import json
import sys

import pytest
from playwright.sync_api import expect

from benchmarks.harness import LAPTOP, fetch, running, settle
from tests.browser.conftest import Visitor
from tests.new_model import MODEL, PANELS

SERVE = (sys.executable, "-m", "tests.new_model", "serve", "--no-browser", "--port", "{port}")


def test_a_listing_gives_it_a_page_and_the_api(browser):
    with running(SERVE) as address, browser.new_page(viewport=LAPTOP) as page:
        api = f"{address}/api/v1/leslie-gower"
        for analysis in MODEL.analyses:
            assert json.loads(fetch(f"{api}/{analysis.name}")[0])["status"] == "complete"
            assert fetch(f"{api}/{analysis.name}.csv")[0].count(b"\n") > 1
        # Species 2 can invade while α21 is below K2/K1, which is 3/4.
        assert json.loads(fetch(f"{api}/tipping-point")[0])["value"] == pytest.approx(0.75)

        page.goto(f"{address}/leslie-gower")
        settle(page)
        user = Visitor(page)
        expect(user.panel("verdict")).to_contain_text("α₂₁ below 0.75")
        for name in PANELS:
            expect(user.panel(name).locator(".main-svg, table").first).to_be_visible()
        user.type("alpha12", "1.8")
        user.type("alpha21", "1.5")
        expect(user.panel("verdict")).to_contain_text("Either may win")
        expect(user.panel("phase-plane")).to_contain_text("Basin border")
