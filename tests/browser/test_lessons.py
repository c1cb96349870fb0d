"""The lessons, as a student and a teacher take them."""

import json
from pathlib import Path

import pytest
from playwright.sync_api import expect

from benchmarks.harness import free_port
from coexist_core import from_link
from coexist_core.lessons.shelf import all_lessons
from layouts.catalogue import PANELS
from tests.promises.releases import RELEASES, label, recorded
from tests.servers import running_here

LESSONS = all_lessons(None).lessons
OWN = (Path(__file__).parents[1] / "own_lesson.md").read_text(encoding="utf-8")
HOSTILE = "<img src=x onerror=alert(1)><script>alert(2)</script>"
FORMAT_1 = {
    "format": 1,
    "student": "",
    "steps": {
        "good-years-and-bad": {
            "title": "Good years and bad",
            "prediction": "Nearly all of them.",
            "explanation": "A one-way door.",
            "revealed": True,
            "start": "/?v=1&sigma=0",
            "scenario": "/?v=1&sigma=0.6",
        },
        "gone": {"title": "A step since removed", "solved": "/?v=1&b=0.1", "hints": 1},
    },
}


def screen(user):
    return user.page.locator(".step:visible")


def press(user, label):
    screen(user).get_by_role("button", name=label, exact=True).click()
    user.settle()


def move(user, name, value):
    if name == "eq":
        screen(user).get_by_role("textbox", name="Equations").fill(value)
        expect(screen(user).locator("[data-param=p_b]")).to_be_visible()
        user.settle()
        return
    box = screen(user).locator(f"[data-param={name}] input[type=text]")
    box.fill(value)
    box.press("Enter")


def hand_in(user, tmp_path):
    """Download the answers, and open that page."""
    user.page.get_by_role("link", name="Hand in").click()
    with user.page.expect_download() as download:
        screen(user).get_by_role("button", name="Download my answers").click()
    page = user.page.context.new_page()
    download.value.save_as(tmp_path / download.value.suggested_filename)
    page.goto((tmp_path / download.value.suggested_filename).as_uri())
    return page


def take(user, step):
    here = screen(user)
    expect(here.get_by_role("heading", name=step.title, exact=True)).to_be_focused()
    expect(here.get_by_label("Your explanation")).to_be_hidden()
    for name in step.setup.veiled:
        expect(here.locator(f"[data-panel={name}]").locator(".plot, .body")).to_be_hidden()
    here.get_by_role("radio").nth([option.right for option in step.options].index(True)).check()
    sliders = set(step.setup.sliders) - {"eq"}  # The equations have a box of text.
    expect(here.get_by_role("slider")).to_have_count(len(sliders))
    expect(here.locator("[data-panel]:visible")).to_have_count(len(step.setup.panels))
    plots = [PANELS[step.setup.model.id, name].plot for name in step.setup.scenario["panels"]]
    expect(here.locator(".js-plotly-plot:visible")).to_have_count(sum(plots))
    if step.challenge:
        press(user, "Check")
        expect(here.locator(".feedback")).to_contain_text("Not yet")
        press(user, "Hint")
        expect(here.locator(".hint:visible")).to_have_count(1)
        for name, value in step.challenge.solution.items():
            move(user, name, value)
        press(user, "Check")
        expect(here.locator(".feedback")).to_contain_text("Solved")
    elif step.setup.sliders:
        here.get_by_role("slider").first.press("PageUp")
    here.get_by_label("Your explanation").fill(f"About {step.id}")
    press(user, "Show the result")
    expect(here.locator(".takeaway")).to_contain_text("Your prediction was right")
    expect(here.locator(".explained")).to_have_count(0)


@pytest.mark.parametrize("lesson", LESSONS.values(), ids=LESSONS)
def test_a_student_takes_a_lesson_to_its_end(visit, lesson, tmp_path):
    user = visit("/lessons")
    user.page.get_by_role("main").get_by_role("link", name=lesson.title, exact=True).click()
    expect(screen(user)).to_contain_text(f"about {lesson.minutes} minutes")
    press(user, "Start")
    for step in lesson.steps:
        take(user, step)
        press(user, "Finish" if step is lesson.steps[-1] else "Next")
    expect(user.page.locator(".stepper .done")).to_have_count(len(lesson.steps))
    sections = hand_in(user, tmp_path).locator("section").all()
    for step, section in zip(lesson.steps, sections, strict=True):
        expect(section).to_contain_text(f"About {step.id}")
        expect(section).to_contain_text("(right)")
        links = [from_link(a.get_attribute("href")) for a in section.get_by_role("link").all()]
        if step.challenge:
            assert links[0] == step.setup.scenario.replace(**step.challenge.solution)
        else:
            assert len(links) == bool(step.setup.sliders)
            assert step.setup.scenario not in links


def test_a_teachers_own_lesson_and_answers_that_outlast_the_server(visit, tmp_path):
    folder, port = tmp_path / "lessons", free_port()
    folder.mkdir()
    server = {"COEXIST_LESSONS": str(folder), "port": port}
    with running_here(**server) as address:
        text = (
            OWN.replace("b=0&", "name1=Clover&b=0&")
            .replace("Two plants", HOSTILE)
            .replace("Think it over", HOSTILE)
        )
        (folder / "Café bees.md").write_bytes(text.replace("\n", "\r\n").encode("utf-16"))
        (folder / "broken.md").write_text(OWN.replace("sliders: b", "sliders: <b>"), "utf-8")
        user = visit(f"{address}/lessons", expect_errors=True)
        expect(user.page.locator(".faults")).to_contain_text(
            "broken.md, line 15: There is no slider called “<b>”"
        )
        user.page.get_by_role("link", name="Bees and café flowers", exact=True).click()
        press(user, "Start")
        expect(screen(user)).to_contain_text(HOSTILE)
        expect(screen(user).locator(".legend")).to_contain_text("Clover nullcline")
        press(user, "Show the result")
        expect(screen(user)).to_contain_text("Make your prediction first")
        screen(user).get_by_role("radio", name="Yes").check()
        press(user, "Show the result")
        expect(screen(user).locator(".takeaway")).to_contain_text("The answer: No")
    move(user, "b", "0.3")
    screen(user).get_by_role("button", name="Check").click()
    expect(screen(user).locator(".feedback")).to_contain_text("Your work is kept")
    expect(screen(user).locator(".banner.offline")).to_be_visible()
    screen(user).get_by_role("button", name="Next").click()
    screen(user).get_by_label("Your prediction").fill(HOSTILE)
    sheet = hand_in(user, tmp_path)
    expect(sheet.locator("dd").get_by_text(HOSTILE)).to_be_visible()
    assert (
        sheet.locator("img, script").count()
        == user.page.locator(".step img, .step script").count()
        == 0
    )
    with running_here(**server):
        user.page.get_by_role("link", name="Step 1").click()
        user.page.reload()
        expect(user.settle().box("b")).to_have_value("0.3")
        expect(screen(user).get_by_role("radio", name="Yes")).to_be_checked()
        expect(screen(user).get_by_role("radio", name="No")).to_be_disabled()
        press(user, "Check")
        expect(screen(user).locator(".feedback")).to_contain_text("Solved")
    assert user.page.context.cookies() == []


def stored(text):
    return {"coexist.answers.noise": text}


def test_answers_in_format_1_open_whole_and_can_be_erased(visit, tmp_path):
    user = visit("/lessons/noise#1", storage=stored(json.dumps(FORMAT_1)))
    expect(screen(user).get_by_label("Your explanation")).to_have_value("A one-way door.")
    expect(screen(user).locator(".takeaway")).to_contain_text("Your prediction was right")
    expect(hand_in(user, tmp_path).locator("section").last).to_contain_text("Solved, with 1 hint")
    press(user, "Erase my answers")
    user.page.get_by_role("button", name="Erase them").click()
    expect(screen(user).get_by_text("not answered")).to_have_count(6)
    assert "one-way" not in user.page.evaluate("JSON.stringify(localStorage)")


def lesson_of(entry):
    return f"/lessons/{entry['name'].removeprefix('coexist.answers.')}"


def expect_whole(user, answers, tmp_path):
    steps = answers["steps"].values()
    expect(user.page.locator(".stepper .done")).to_have_count(len(steps))
    sheet = hand_in(user, tmp_path)
    expect(sheet.locator("body")).to_contain_text(answers["student"] or "No name given")
    for step in steps:
        section = sheet.locator("section", has_text=step["explanation"])
        expect(section).to_contain_text(step["title"])
        expect(section).to_contain_text(step["prediction"])
        if "solved" in step:
            values = f" at {step['values']}" if step["values"] else ""
            solved = section.get_by_role("link", name=f"Solved{values}, with 1 hint")
            assert from_link(solved.get_attribute("href")) == from_link(step["solved"])


@pytest.mark.parametrize("release", RELEASES, ids=label)
def test_answers_that_a_release_stored_are_handed_in_whole(visit, tmp_path, release):
    (entry,) = recorded(release, "answers.json")
    user = visit(f"{lesson_of(entry)}#1", storage={entry["name"]: entry["value"]})
    expect_whole(user, json.loads(entry["value"]), tmp_path)


@pytest.mark.parametrize(
    "release", [each for each in RELEASES if (each / "answers.html").exists()], ids=label
)
def test_answers_that_a_release_downloaded_are_loaded_whole(visit, tmp_path, release):
    (entry,) = recorded(release, "answers.json")
    user = visit(lesson_of(entry))
    user.page.get_by_label("Load my answers").set_input_files(release / "answers.html")
    expect(screen(user)).to_contain_text("Your answers are loaded")
    expect_whole(user, json.loads(entry["value"]), tmp_path)


@pytest.mark.parametrize("text", ['{"format": 2, "steps": {}}', "{broken"])
def test_answers_that_cannot_be_read_are_left_alone(visit, text):
    user = visit("/lessons/noise#4", storage=stored(text))
    screen(user).get_by_role("radio").first.check()
    expect(user.page.locator(".unsaved")).to_contain_text("is not saved")
    assert user.page.evaluate("localStorage['coexist.answers.noise']") == text


def test_two_tabs_do_not_overwrite_each_other(visit):
    user = visit("/lessons/noise#4")
    other = user.page.context.new_page()
    other.goto(user.page.url.replace("#4", "#5"))
    for page, words in ((other, "Second tab"), (user.page, "First tab")):
        page.locator(".step:visible").get_by_role("radio").first.check()
        page.locator(".step:visible").get_by_label("Your explanation").fill(words)
    for page in (user.page, other):
        expect(page.get_by_label("Your explanation").nth(3)).to_have_value("First tab")
        expect(page.get_by_label("Your explanation").nth(4)).to_have_value("Second tab")


def test_a_click_on_a_map_moves_only_the_steps_slider_and_start_again_undoes_it(visit):
    user = visit("/lessons/phase-plane#4")
    screen(user).get_by_role("radio").first.check()
    user.panel = lambda name: screen(user).locator(f"[data-panel={name}]")
    user.click("regions", 1.1, 1.5)
    expect(user.panel("verdict")).to_contain_text("Both species persist", ignore_case=True)
    assert float(user.box("lambda1").input_value()) == pytest.approx(150, abs=2)
    expect(screen(user).get_by_role("radio").last).to_be_disabled()
    press(user, "Start again")
    expect(user.box("lambda1")).to_have_value("100")


def test_a_lesson_prints_as_a_worksheet_and_only_the_teacher_gets_answers(visit):
    steps = LESSONS["noise"].steps
    user = visit("/lessons/noise#2")
    user.page.emulate_media(media="print")
    printed = " ".join(user.page.inner_text("body").split())
    teacher = " ".join(visit("/lessons/noise/teacher").page.inner_text("main").split())
    for step in steps:
        assert " ".join(step.explain.split()) in printed
        for secret in (step.takeaway, step.answer, step.misconception):
            assert " ".join(secret.split()) not in printed
            assert " ".join(secret.split()) in teacher


def test_on_a_phone_a_plot_stays_in_view_while_a_steps_slider_moves(visit):
    user = visit("/lessons/phase-plane#3", phone=True)
    screen(user).get_by_role("radio").first.tap()
    slider = screen(user).get_by_role("slider")
    screen(user).locator(".verdict").evaluate(
        "verdict => verdict.scrollIntoView({block: 'center'})"
    )
    box = slider.bounding_box()
    middle = box["y"] + box["height"] / 2
    user.swipe((box["x"] + 0.42 * box["width"], middle), (box["x"] + box["width"], middle))
    plot = screen(user).locator(".plot").bounding_box()
    assert 80 < plot["y"] < plot["y"] + plot["height"] < slider.bounding_box()["y"]
    user.lift()
    expect(screen(user).locator(".verdict")).to_contain_text(
        "Only one species persists", ignore_case=True
    )
    assert user.too_wide() == []
