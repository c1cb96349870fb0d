"""The live loop over a network that delays, reorders and loses answers."""

from pathlib import Path
from urllib.parse import parse_qs, urlencode, urlsplit

import pytest
from playwright.sync_api import expect

from benchmarks.classroom import Class
from benchmarks.harness import Server, wait_until
from benchmarks.recording import record_visit

FOUR = ("phase-plane", "regions", "trajectories", "extinction-map")
SKETCH_DIFFERENCE = Path(__file__).with_name("sketch_difference.js").read_text()
# Between the page and the network: frames are fetched at once, and then kept until a test says.
MIDDLEMAN = """() => {
  const fetch = window.fetch;
  Object.assign(window, { keeping: true, kept: [] });
  window.fetch = async (url, options) => {
    if (!window.keeping || !url.includes("/state?")) return fetch(url, options);
    const answer = fetch(url, options);
    return new Promise((resolve, reject) => kept.push({
      state: answer.then((response) => response.clone().json()),
      deliver: () => resolve(answer),
      lose: () => reject(new TypeError("Failed to fetch")),
    }));
  };
}"""
# Time starts so long after the last answer and, while frames are kept, passes with the pointer.
STEP_THE_CLOCK = """later => {
  let now = heardAt + later;
  performance.now = () => (keeping ? now : Performance.prototype.now.call(performance));
  for (const type of ["input", "pointerup"]) addEventListener(type, () => (now += 30), true);
}"""
WATCH_THE_LAST_SKETCH = """() => {
  const labels = (part) => Object.fromEntries(
    [...part.querySelectorAll(".labels > span:not([hidden])")]
      .map((label) => [label.textContent, label.getAnimations()[0]?.effect, label.style])
      .map(([text, glide, style]) => [text, glide?.getKeyframes()[0] ?? style])
      .map(([text, { transform }]) => [text, transform.match(/\\d+/g).map(Number)]));
  Object.assign(window, { sketched: {}, drawn: {} });
  const { react } = Plotly;
  Plotly.react = (plot, ...rest) => {
    Object.assign(sketched, labels(plot.parentNode));
    queueMicrotask(() => Object.assign(drawn, labels(plot.parentNode)));
    return react(plot, ...rest);
  };
}"""
# Found and measured in one step, since the page replaces its labels whenever it places them.
BOX_OF_LABEL = """(labels, text) => [...labels.querySelectorAll(":scope > span:not([hidden])")]
  .find((label) => label.textContent.includes(text)).getBoundingClientRect().toJSON()"""
PICTURES = "() => [...document.querySelectorAll('.sketched canvas')].map(c => c.toDataURL())"


def step_between(user, pace):
    """From here on the server seems to ask for this pace, and frames are kept."""
    user.page.evaluate(
        """pace => {
          const { get } = Headers.prototype;
          Headers.prototype.get = function (name) {
            window.heardAt = performance.now();
            return name === "X-Pace" ? pace : get.call(this, name);
          };
        }""",
        pace,
    )
    for _ in range(2):
        user.settle().slider("sigma").press("ArrowRight")
    user.settle().page.evaluate(MIDDLEMAN)


def move_to(user, share):
    box = user.slider("b2").bounding_box()
    user.page.mouse.move(box["x"] + share * box["width"], box["y"] + box["height"] / 2)


def drag_until_five_frames_are_kept(user):
    step_between(user, "0")
    user.page.evaluate(STEP_THE_CLOCK, 100)
    for count, share in enumerate((0.1, 0.2, 0.3, 0.5, 0.8), start=1):
        move_to(user, share)
        if count == 1:
            user.page.mouse.down()
        user.page.wait_for_function(f"() => kept.length === {count}")


def test_frames_overlap_within_the_six_connections_and_a_late_one_is_dropped(visit):
    user = visit()
    drag_until_five_frames_are_kept(user)
    box = user.slider("b2").bounding_box()
    user.page.mouse.move(box["x"] + 0.9 * box["width"], box["y"] + box["height"] / 2, steps=4)
    user.page.wait_for_timeout(100)
    assert user.page.evaluate("kept.length") == 5

    user.page.evaluate("kept[4].deliver()")
    expect(user.panel("verdict")).to_contain_text("only one species persists")
    pictures = user.page.evaluate(PICTURES)
    assert len(pictures) == len(FOUR)
    user.page.evaluate("Promise.all(kept.slice(0, 4).map(f => (f.deliver(), f.state)))")
    user.page.wait_for_timeout(100)
    assert user.page.evaluate(PICTURES) == pictures
    expect(user.panel("verdict")).to_contain_text("only one species persists")

    user.page.evaluate("keeping = false; kept.reverse().forEach(frame => frame.deliver())")
    user.release()
    assert float(user.query["b2"]) > 0.88
    assert user.everything() == visit(user.page.url).everything()


def test_of_frames_that_come_in_a_bunch_the_last_three_get_a_repaint_each(visit):
    user = visit("/?panels=phase-plane")
    drag_until_five_frames_are_kept(user)
    shown = user.page.evaluate(
        """async () => {
          const states = await Promise.all(kept.map(({ state }) => state));
          // Already read, so that no repaint can come between them.
          const { json } = Response.prototype;
          Response.prototype.json = function () { return states.shift() ?? json.call(this) };
          kept.forEach((frame) => frame.deliver());
          const [{ clearRect }, seen] = [CanvasRenderingContext2D.prototype, []];
          CanvasRenderingContext2D.prototype.clearRect = function (...area) {
            seen.push(document.timeline.currentTime);
            clearRect.apply(this, area);
          };
          for (let i = 0; i < 8; i++) await new Promise(requestAnimationFrame);
          return seen;
        }"""
    )
    assert len(set(shown)) == len(shown) == 3
    assert "only one species persists" in user.panel("verdict").inner_text()


def test_on_a_crowded_server_frames_do_not_overlap(visit):
    user = visit("/?panels=phase-plane")
    step_between(user, "265")
    for _ in range(3):
        user.slider("b2").press("ArrowRight")
        user.page.wait_for_function("() => kept.length")
        user.page.wait_for_timeout(285)
    assert user.page.evaluate("kept.length") == 1
    user.page.evaluate("keeping = false; kept[0].deliver()")
    assert float(user.settle().query["b2"]) > 0.26


def test_after_a_lull_a_drag_overlaps_no_frames_until_the_server_has_given_its_pace(visit):
    user = visit("/?panels=phase-plane")
    step_between(user, "0")
    user.page.evaluate(STEP_THE_CLOCK, 5000)
    user.slide("b2", 0.1, 0.2)
    assert user.page.evaluate("kept.length") == 1
    user.page.evaluate("kept[0].deliver()")
    user.page.wait_for_function("() => kept.length === 2")
    move_to(user, 0.3)
    user.page.wait_for_function("() => kept.length === 3")


def test_a_plot_whose_draft_is_too_heavy_for_a_frame_gets_it_before_its_final_picture(visit):
    user = visit("/community?species=60&arrival=0.01&pools=2&panels=richness", expect_errors=True)
    finals = []
    user.page.route("**/panels/richness?*step=1*", lambda route: finals.append(route))
    user.box("d").fill("0.4321")
    user.box("d").press("Enter")
    expect(user.panel("richness")).to_contain_text("1 of 2 pools so far", timeout=20_000)
    expect(user.panel("richness")).not_to_contain_class("behind")
    expect(user.panel("richness")).to_have_attribute("aria-busy", "true")


def test_an_outage_in_mid_drag_leaves_every_plot_on_one_value_and_ends_on_the_last(visit):
    user = visit()
    drag_until_five_frames_are_kept(user)
    user.page.evaluate("kept[1].deliver()")
    state = user.page.evaluate("kept[1].state")
    assert set(state["views"]) == {"verdict", *FOUR}
    expect(user.page.locator(".sketched")).to_have_count(len(FOUR))
    user.page.mouse.up()
    user.page.wait_for_function("() => kept.length === 6")
    user.page.evaluate("keeping = false; kept.forEach(frame => frame.lose())")
    expect(user.page.locator(".banner.offline")).to_contain_text("not answering")
    for name in FOUR:
        expect(user.panel(name)).to_have_attribute("aria-busy", "true")
        expect(user.panel(name)).not_to_contain_class("behind")
    last = user.box("b2").input_value()
    assert user.settle().query["b2"] == last != state["values"]["b2"]
    expect(user.page.locator(".banner.offline")).to_be_hidden()
    assert user.everything() == visit(user.page.url).everything()


def test_values_met_in_an_earlier_drag_are_answered_by_the_browsers_cache(visit):
    user = visit()
    user.page.context.new_cdp_session(user.page).send("Network.clearBrowserCache")

    def drag_through(*shares):
        user.page.evaluate("performance.clearResourceTimings()")
        for count, share in enumerate(shares):
            with user.page.expect_response(lambda response: "/state?" in response.url):
                move_to(user, share)
                if not count:
                    user.page.mouse.down()
            user.settle()
        user.release()
        fetched = "performance.getEntriesByType('resource').filter(e => e.transferSize)"
        return user.page.evaluate(f"{fetched}.map(e => e.name)")

    assert drag_through(0.1, 0.15, 0.2, 0.3)
    asked = [parse_qs(urlsplit(url).query) for url in drag_through(0.2, 0.15)]
    assert not [query for query in asked if "hold" in query]


def test_a_refused_value_falls_back_to_where_the_last_drag_ended(visit):
    user = visit("/community?species=8&pools=2")
    user.slide("alpha_min", 0, 0.05)
    user.release()
    reached = user.query["alpha_min"]
    user.slide("alpha_min", 0.9)
    user.release()
    expect(user.page.locator("[data-param=alpha_min] .problem")).not_to_be_empty()
    assert user.query["alpha_min"] == reached


def test_a_map_out_of_view_waits_on_a_busy_server_and_comes_when_scrolled_to(visit):
    user = visit("/mortality?runs=130&time=20&map_size=4")
    asked = []
    user.page.on("request", lambda request: asked.append(request.url))
    busy = {"headers": {"Retry-After": "30", "X-Cache": "none"}, "content_type": "application/json"}
    unseen = "**/extinction-map?*idle=1*"
    user.page.route(unseen, lambda route: route.fulfill(status=202, body="{}", **busy))
    with user.page.expect_response(lambda response: "extinction-map?" in response.url):
        user.slide("delta", 0.1, 0.3)
        user.page.mouse.up()
    assert all("idle=1" in url for url in asked if "extinction-map" in url)
    expect(user.panel("regions")).to_have_attribute("aria-busy", "false")
    expect(user.panel("extinction-map")).to_have_attribute("aria-busy", "true")
    expect(user.panel("extinction-map")).to_contain_class("behind")
    expect(user.page.locator(".banner.offline")).to_be_hidden()
    user.panel("extinction-map").scroll_into_view_if_needed()
    expect(user.panel("extinction-map")).to_have_attribute("aria-busy", "false", timeout=15_000)


def test_a_sketch_puts_things_where_plotly_does(visit):
    user = visit("/?map_species=each&map_x=threshold&sigma=0.5")
    for name in FOUR:
        assert user.panel(name).locator(".plot").evaluate(SKETCH_DIFFERENCE) < 0.02, name


@pytest.mark.parametrize(
    "link", ["/?b2=0.35", "/mortality", "/self-limitation?alpha21=0.35", "/community"]
)
def test_a_draft_looks_like_the_final_picture(visit, link):
    user = visit(link)
    model = user.page.locator("[data-model]").get_attribute("data-model")
    shown = user.page.locator("[data-panel]:not([hidden]):has(.plot)")
    plots = shown.evaluate_all("panels => panels.map(panel => panel.dataset.panel)")
    assert len(plots) >= 3
    for name in plots:
        query = {"link": urlsplit(link).query, "step": 0}
        address = f"http://{urlsplit(user.page.url).netloc}/_live/{model}/panels/{name}"
        draft = user.page.request.get(address, params=query).json()["figure"]["data"]
        assert user.panel(name).locator(".plot").evaluate(SKETCH_DIFFERENCE, draft) < 0.02, name


def test_labels_stay_where_the_last_draft_left_them_or_glide_from_there(visit):
    user = visit("/?panels=phase-plane,regions")
    user.page.evaluate(WATCH_THE_LAST_SKETCH)
    user.slide("b2", 0.25, 0.3)
    # Plotly draws when the pointer rests, and again when it lets go.
    for finish in (user.settle, user.release):
        finish()
        drawn, sketched = user.page.evaluate("[drawn, sketched]")
        for text, place in sketched.items():
            assert drawn[text] == pytest.approx(place, abs=4), text
        assert len(sketched) >= 6


@pytest.mark.parametrize("text", ["High-λ border", "Coexist"])
def test_a_label_makes_way_when_only_the_marker_moves(visit, text):
    user = visit("/?panels=regions")
    labels = user.panel("regions").locator(".labels")
    box = labels.evaluate(BOX_OF_LABEL, text)
    x, y = box["x"] + box["width"] / 2, box["y"] + box["height"] / 2
    user.page.mouse.click(x, y)
    ring = user.settle().panel("regions").locator(".marker").bounding_box()
    assert ring["x"] < x < ring["x"] + ring["width"]

    def is_clear():
        now = labels.evaluate(BOX_OF_LABEL, text)
        return not (0 < x - now["x"] < now["width"] and 0 < y - now["y"] < now["height"])

    wait_until(is_clear, "the label has moved", 5)


def test_under_a_finger_a_worker_fetches_the_frames_and_the_last_value_wins(visit):
    user = visit("/?panels=phase-plane", phone=True, expect_errors=True)
    frames = (
        "performance.getEntriesByType('resource').filter(e => e.name.includes('/state?')).length"
    )

    def has_started():
        user.settle().slider("b2").press("ArrowRight")
        return any(each.evaluate(frames) for each in user.settle().page.workers)

    wait_until(has_started, "the worker fetches", 20)
    (worker,) = user.page.workers
    user.page.evaluate("performance.clearResourceTimings()")
    box = user.slider("b2").bounding_box()
    middle = box["y"] + box["height"] / 2
    user.swipe((box["x"] + 0.27 * box["width"], middle), (box["x"] + 0.8 * box["width"], middle))
    words = user.page.locator(".mechanism, .sentence")
    fresh = visit(f"/?{urlencode(user.query | {'b2': user.box('b2').input_value()})}").page
    expect(words).to_have_text(fresh.locator(".mechanism, .sentence").all_text_contents())
    assert user.page.evaluate(frames) == 0
    worker.evaluate("() => { self.working = fetch; fetch = () => Promise.reject(new TypeError()) }")
    last = user.box("b2").input_value()
    user.lift(settle=False)
    expect(user.page.locator(".banner.offline")).to_contain_text("not answering")
    worker.evaluate("() => { fetch = working }")
    assert user.settle().query["b2"] == last


def test_on_a_phone_moving_words_change_together_four_times_a_second(visit):
    page = visit("/glossary", phone=True).page
    beats = page.evaluate(
        """async () => {
          const { fill } = await import("/assets/frame/markup.js");
          const [parts, seen] = [[0, 1].map(() => document.createElement("p")), []];
          for (let now = 0; now < 600; now += 50) {
            performance.now = () => now;
            for (const part of parts.slice(0, now ? 2 : 1)) fill(part, String(now), true);
            seen.push(parts.map((part) => part.textContent).join());
          }
          return [...new Set(seen)];
        }"""
    )
    assert beats == ["0,", "0,50", "250,250", "500,500"]


def test_the_benchmarks_class_runs_the_pages_own_loop_to_the_end(browser, address, monkeypatch):
    monkeypatch.setattr("benchmarks.classroom.PERIOD", 0.5)
    monkeypatch.setattr("benchmarks.classroom.GRACE", 60)
    monkeypatch.setattr("benchmarks.classroom.cpu_seconds", lambda _: 0)
    visit = record_visit(browser, address)
    lesson = Class(2, "drag", 0.5).teach(Server(address, None), visit)
    assert (lesson.refused, lesson.failed) == (0, 0)
    assert 0 < lesson.frames < float("inf")
    assert 0 < lesson.finals < float("inf")
    assert lesson.move_kb > 10


def test_going_back_to_values_already_seen_asks_the_server_nothing(visit):
    user = visit()
    user.type("b2", "0.33")
    before = user.everything()
    user.press("Reset")
    user.page.evaluate("performance.clearResourceTimings(); history.back()")
    expect(user.box("b2")).to_have_value("0.33")
    assert user.settle().everything() == before
    fetched = "performance.getEntriesByType('resource').filter(e => e.transferSize)"
    assert user.page.evaluate(f"{fetched}.map(e => e.name)") == []
