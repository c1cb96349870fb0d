"""A lesson as a student takes it. Every step is on the page, so none needs the server to be read.

assets/lessons/lesson.js shows one at a time, and starts its model.
"""

from collections.abc import Mapping

from coexist_core.lessons.lesson import Challenge, Lesson, Setup, Step
from coexist_core.schema.links import write_query
from layouts.frame.cards import Card, card_layout
from layouts.frame.controls import button, control
from layouts.frame.page import banner, model_attributes, verdict_layout
from layouts.frame.sharing import share_button, share_dialog
from layouts.frame.site import LESSONS_PATH, main, top_bar
from layouts.lessons.handouts import worksheet
from layouts.lessons.parts import address, opening, part
from layouts.markdown import inline, prose
from layouts.view import Markup, el

Cards = Mapping[tuple[str, str], Card]
"""Each model's cards by (model id, panel id)."""


def _box(kind: str, label: str, rows: int) -> Markup:
    return el("textarea", rows=rows, data_answer=kind, aria_label=label, placeholder=label)


def _prediction(step: Step, number: int) -> Markup | None:
    if not step.options:
        return (
            part("Predict", step.predict, _box("prediction", "Your prediction", 2))
            if step.predict
            else None
        )
    choices = (
        el(
            "label",
            el("input", type="radio", name=f"prediction-{number}", data_answer="prediction"),
            el("span", *inline(option.text)),
            data_right=str(option.right).lower(),
        )
        for option in step.options
    )
    group = el("div.choices", *choices, role="radiogroup", aria_label="Your prediction")
    return part("Predict", step.predict, group)


def _checking(challenge: Challenge) -> Markup:
    """Apart from the challenge's text, which on a phone has to come before the model."""
    hints = (el("div.hint", prose(hint), hidden=True) for hint in challenge.hints)
    buttons = el(
        "p.buttons",
        button("Check", "check", primary=True),
        button("Hint", "hint") if challenge.hints else None,
    )
    return el(
        "div", buttons, el("p.feedback", role="status"), el("div", *hints, aria_live="polite")
    )


def _closing(step: Step, last: bool) -> list[Markup | None]:
    takeaway = el("div.takeaway", el("p.marked"), prose(step.takeaway), hidden=True, tabIndex=-1)
    reveals = bool(step.takeaway or step.options)
    return [
        el(
            "div.then",
            _checking(step.challenge) if step.challenge else None,
            part("Explain", step.explain, _box("explanation", "Your explanation", 3))
            if step.explain
            else None,
        ),
        takeaway if reveals else None,
        el("p.reminder", role="alert"),
        el(
            "p.buttons.onward",
            button("Back", "back"),
            button("Show the result", "reveal") if reveals else None,
            button("Finish" if last else "Next", "next", primary=True),
        ),
    ]


def _model(setup: Setup, cards: Cards, number: int) -> Markup:
    model, schema = setup.model, setup.scenario.schema
    fixed = {field.name for field in schema.parameters} - setup.changeable
    sliders = [control(schema.field(name), scope=f"step{number}-") for name in setup.sliders]
    shown = []
    for name in setup.panels:
        if name != "verdict":
            veil = "Make your prediction to see this." if name in setup.veiled else ""
            shown.append(card_layout(model, cards[model.id, name], plain=True, veil=veil))
    return el(
        "div.model.veils-verdict" if "verdict" in setup.veiled else "div.model",
        banner("offline", "alert"),
        banner("ignored", "alert"),
        verdict_layout(busy=False) if "verdict" in setup.panels else None,
        el("div.cards.several" if len(shown) > 1 else "div.cards", *shown),
        el(
            "div.sliders.typing-here" if "eq" in setup.sliders else "div.sliders",
            *sliders,
            button("Start again", "restart"),
        )
        if sliders
        else None,
        **model_attributes(model),
        data_link=write_query(setup.scenario),
        data_page=model.path,
        data_fixed=",".join(sorted(fixed)),
    )


def _step(lesson: Lesson, number: int, cards: Cards) -> Markup:
    step, count = lesson.steps[number - 1], len(lesson.steps)
    before = el(
        "div.before",
        el("p.length", f"Step {number} of {count}"),
        el("h2.title", *inline(step.title), tabIndex=-1),
        prose(step.text),
        _prediction(step, number),
        el("p.length.waiting", "The step goes on once you have predicted."),
        el(
            "div.then",
            part("Try", step.try_it),
            part("Challenge", step.challenge.text, el("span.goal")) if step.challenge else None,
        ),
    )
    return el(
        "section.step" if step.setup else "section.step.alone",
        before,
        _model(step.setup, cards, number) if step.setup else None,
        el("div.after", *_closing(step, number == count)),
        hidden=True,
        data_step=step.id,
    )


def _start(lesson: Lesson) -> Markup:
    how = (
        "In each step, commit to a prediction before you touch the model: a wrong one teaches more "
        "than none. Your answers are kept in this browser, and at the end you can download them. "
        "To go on at another computer, load that file here."
    )
    chooser = el("input.spoken", type="file", accept=".html,.htm")
    buttons = el(
        "p.buttons",
        button("Start", "next", primary=True),
        button("Print the worksheet", "print"),
        el("label.button", chooser, "Load my answers"),
    )
    return el(
        "section.step.alone",
        el(
            "div.before",
            *opening(lesson),
            el("p.length", how),
            buttons,
            el("p.loaded-answers.agrees", role="status"),
        ),
        hidden=True,
    )


def _end(following: Lesson | None) -> Markup:
    onward = (
        el("a", "Next lesson: ", *inline(following.title), href=address(following))
        if following
        else el("a", "All lessons", href=LESSONS_PATH)
    )
    content = el(
        "div.before",
        el("h2.title", "Hand in your answers", tabIndex=-1),
        el(
            "p",
            "The download is one page with all that you wrote, and a link to each model as you "
            "left it.",
        ),
        el("ol.summary"),
        el("label.student", "Your name", el("input", type="text", autoComplete="name")),
        el(
            "p.buttons",
            button("Download my answers", "hand-in", primary=True),
            button("Erase my answers", "erase"),
        ),
        el("p", onward),
    )
    return el("section.step.alone", content, hidden=True)


def _stepper(lesson: Lesson) -> Markup:
    steps = (
        el("a", str(i), href=f"#{i}", title=step.title, aria_label=f"Step {i}: {step.title}")
        for i, step in enumerate(lesson.steps, start=1)
    )
    return el(
        "nav.stepper",
        el("a.name", el("span", *inline(lesson.title)), href="#0"),
        *steps,
        el("a.end", "Hand in", href=f"#{len(lesson.steps) + 1}"),
        aria_label="Steps",
    )


def layout(lesson: Lesson, following: Lesson | None, cards: Cards) -> Markup:
    steps = (_step(lesson, i + 1, cards) for i in range(len(lesson.steps)))
    return el(
        "div.page.lesson",
        top_bar(LESSONS_PATH, [share_button()], lesson.title),
        _stepper(lesson),
        main(
            banner("ignored.unsaved", "alert"),
            banner("ignored.unloaded", "alert"),
            _start(lesson),
            *steps,
            _end(following),
            el("div.print-only", worksheet(lesson)),
        ),
        share_dialog(),
        data_lesson=lesson.id,
    )
