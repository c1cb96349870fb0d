"""A question about a table, with a button for each answer, over its first rows."""

import json

from coexist_core.field_data.reading.questions import Answer, Question
from layouts.data.account import column_key, short
from layouts.view import Markup, el

_ROWS = 5


def _button(question: Question, answer: Answer) -> Markup:
    columns = {
        column_key(table, column): role
        for table in question.alike
        for column, role in answer.roles.items()
    }
    choices = {"columns": columns, **dict([answer.choice] if answer.choice else [])}
    return el(
        "button.button",
        answer.label,
        type="button",
        value=json.dumps(choices),
        data_action="answer",
    )


def _first_rows(question: Question) -> Markup:
    texts, *cells = question.first_rows(_ROWS)
    headings = (
        el("th.asked" if c in question.about else "th", short(text) or "(no heading)", scope="col")
        for c, text in zip(question.shown, texts, strict=True)
    )
    rows = (el("tr", *(el("td", short(text)) for text in row)) for row in cells)
    title = f"The first rows of {question.table.sheet.label}"
    return el(
        "div.text",
        el("table", el("caption", title), el("thead", el("tr", *headings)), el("tbody", *rows)),
        tabindex=0,
        role="group",
        aria_label=title,
    )


def draw_asking(question: Question) -> Markup:
    answers = (_button(question, answer) for answer in question.answers)
    return el(
        "div.asking",
        el("h2", question.asked, tabindex=-1),
        el("div.answers", *answers, role="group", aria_label=question.asked),
        _first_rows(question),
    )
