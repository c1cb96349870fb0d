"""Answering a question about typed equations, in real Chromium."""

import pytest
from playwright.sync_api import expect

SCRIPT = """\
f <- function(t, y, p) {  # 🐇
  with(as.list(c(y, p)), list(r*N*(1 - N/k)))
}
p <- c(r = 0.5, K = 40)
y <- c(N = 2)"""


@pytest.mark.parametrize(
    ("button", "capacity", "phone"), [("k", "40", False), ("Add k = 1", "1", True)]
)
def test_one_click_answers_a_question(visit, button, capacity, phone):
    user = visit("/custom?panels=equations", phone=phone)
    page = user.page
    page.get_by_role("textbox", name="Equations").fill(SCRIPT)
    expect(page.locator("[data-param=eq] .problem")).to_contain_text("Should K be k?")
    expect(page.locator(".behind-text mark")).to_have_text("K")
    expect(page.locator(".readings button").last).to_be_in_viewport(ratio=0.9)
    assert not user.too_wide()

    page.locator(".readings").get_by_role("button", name=button, exact=True).click()
    expect(user.settle().box("p_k")).to_have_value(capacity)
    expect(page.locator(".behind-text mark, .readings button")).to_have_count(0)
    expect(visit(page.url).box("p_k")).to_have_value(capacity)


def test_a_link_keeps_its_values_through_its_questions(visit):
    user = visit("/custom?eq=dN/dt%3DrN-N//K&p_r=2&p_K=7&n1=3&panels=equations")
    for answer in ("r*N", "N/K"):
        user.page.get_by_role("button", name=answer, exact=True).click()
        user.settle()
    expect(user.box("p_K")).to_have_value("7")
    assert user.query.items() >= {"eq": "dN/dt=r*N-N/K", "p_r": "2", "n1": "3"}.items()
