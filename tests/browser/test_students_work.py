"""Students' work is judged and kept rightly."""

import json

from playwright.sync_api import expect

from tests.browser.test_lessons import hand_in, move, press, screen
from tests.browser.test_nothing_is_lost import slow_down
from tests.servers import running_here

SANDBOX = 'sandbox="allow-scripts allow-same-origin allow-popups allow-downloads"'


def stored(student, **explanations):
    steps = {step.replace("_", "-"): {"explanation": text} for step, text in explanations.items()}
    return {"coexist.answers.noise": json.dumps({"format": 1, "student": student, "steps": steps})}


def test_check_judges_the_draw_on_the_screen_and_no_press_is_dropped(visit):
    user = visit("/lessons/seed-counts#5")
    screen(user).get_by_role("radio").first.check()
    move(user, "plan_densities", "4")
    move(user, "plan_replicates", "7")
    slow_down(user.settle().page, 300)
    for _ in range(3):
        screen(user).get_by_role("button", name="Draw again").click()
    user.settle()
    assert "seed=4" in user.page.evaluate("localStorage['coexist.answers.seed-counts']")
    press(user, "Check")
    feedback = screen(user).locator(".feedback")
    expect(feedback).to_contain_text("only")
    share = feedback.inner_text().partition("only ")[2].split()[0]
    expect(screen(user).locator("[data-panel]")).to_contain_text(share)
    move(user, "plan_replicates", "8")
    expect(feedback).to_be_empty()


def test_equations_with_a_mistake_are_not_solved(visit):
    user = visit("/lessons/lotka-volterra#5")
    screen(user).get_by_role("radio").first.check()
    box = screen(user).get_by_role("textbox", name="Equations")
    right = (
        "dN1/dt = N1 (N1/(N1 + b N2) - (N1 + 0.6 N2)/100)\n"
        "dN2/dt = N2 (N2/(N2 + b N1) - (N2 + 0.5 N1)/100)\nb = 0.05"
    )
    box.fill(right)
    press(user.settle(), "Check")
    feedback = screen(user).locator(".feedback")
    expect(feedback).to_have_text("Solved. Well done.")
    box.fill(f"{right} (")
    expect(feedback).to_have_text("Solved earlier.")
    press(user.settle(), "Check")
    expect(feedback).to_contain_text("Not yet. First mend")


def test_a_prediction_of_one_space_is_none(visit, tmp_path):
    step = "## One\n\nlink: /?sigma=0\nsliders: b1\n\n### Predict\n\nWell?\n"
    (tmp_path / "free.md").write_text(f"# Free\n\n{step}")
    saved = {"format": 1, "student": "", "steps": {"one": {"prediction": " ", "tried": True}}}
    with running_here(COEXIST_LESSONS=str(tmp_path)) as address:
        user = visit(f"{address}/lessons/free#1")
        box = screen(user).get_by_label("Your prediction")
        box.fill(" ")
        expect(screen(user).locator(".sliders")).to_have_attribute("inert", "")
        user.page.evaluate("text => localStorage['coexist.answers.free'] = text", json.dumps(saved))
        user.page.reload()
        box.fill("It falls.")
        expect(screen(user).locator(".sliders")).not_to_have_attribute("inert", "")


def test_two_students_work_never_mixes(visit, tmp_path):
    hand_in(visit("/lessons/noise", storage=stored("Bo", good_years_and_bad="Bo's")), tmp_path)
    (file,) = tmp_path.glob("*.html")
    user = visit("/lessons/noise", storage=stored("Al", spells_of_bad_luck="Al's"))
    user.page.set_input_files("[type=file]", file)
    expect(user.page.get_by_role("dialog")).to_contain_text("under the name Al")
    with user.page.expect_download() as rescued:
        user.page.get_by_role("button", name="Download them, then replace").click()
    assert "Al's" in rescued.value.path().read_text(encoding="utf-8")
    expect(screen(user)).to_contain_text("Your answers are loaded")
    handed_in = hand_in(user, tmp_path).content()
    assert ("Bo's" in handed_in, "Al's" in handed_in) == (True, False)


def test_a_lesson_in_a_sandboxed_frame_on_another_origin(stranger):
    frame = stranger.framing("/lessons/seed-counts?embed=1#2", SANDBOX)
    step, tabs = frame.locator(".step:visible"), frame.locator(".top :is(.tabs, .narrow):visible")
    step.get_by_role("radio").first.check()
    step.get_by_label("Your explanation").fill("Mine")
    step.get_by_role("link", name="Your data").click()
    expect(frame.locator(".ready .intake")).to_be_visible()
    expect(tabs).to_have_count(0)
    expect(frame.get_by_role("link", name="Open in Coexist")).to_be_visible()

    frame = stranger.framing("/lessons/noise?embed=1#1", SANDBOX)
    step.get_by_role("radio").first.check()
    frame.locator(".stepper .name").click()
    step.get_by_role("button", name="Print the worksheet").click()
    expect(frame.get_by_role("dialog")).to_contain_text("Open it in a tab of its own")
    frame.get_by_role("dialog").get_by_role("button", name="Close").click()
    frame.get_by_role("link", name="Hand in").click()
    expect(step).to_contain_text("begun")
    step.get_by_role("button", name="Erase my answers").click()
    frame.get_by_role("button", name="Erase them").click()
    expect(step).not_to_contain_text("begun")
    step.get_by_role("link", name="Next lesson").click()
    expect(step).to_contain_text("Coexistence through fluctuation")
    expect(tabs).to_have_count(0)
