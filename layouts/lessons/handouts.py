"""A lesson on paper: the students' worksheet, and the teacher's page with the answers."""

from collections.abc import Callable

from coexist_core.lessons.lesson import Challenge, Lesson, Setup, Step
from layouts.frame.controls import button
from layouts.frame.site import LESSONS_PATH, reading_page
from layouts.lessons.parts import address, equations, opening, part, slider_values
from layouts.markdown import inline, prose
from layouts.view import Markup, el


def _lines(count: int) -> Markup:
    return el("div.lines", *(el("div") for _ in range(count)))


def _choices(step: Step, marked: bool) -> Markup:
    items = (
        el("li.right", el("strong", *inline(option.text)), el("span.spoken", " (right)"))
        if marked and option.right
        else el("li", *inline(option.text))
        for option in step.options
    )
    return el("ul.ticks", *items)


def _to_fill_in(step: Step) -> list[Markup | None]:
    guess = _choices(step, marked=False) if step.options else _lines(2)
    found = el("p.blank", "Your values:")
    return [
        part("Predict", step.predict, guess) if step.predict or step.options else None,
        part("Try", step.try_it, _lines(1)) if step.try_it else None,
        part("Challenge", step.challenge.text, found) if step.challenge else None,
        part("Explain", step.explain, _lines(3)) if step.explain else None,
    ]


def _solved(challenge: Challenge, setup: Setup) -> Markup | None:
    hints = (el("div.hint", prose(hint)) for hint in challenge.hints)
    if not challenge.solution:
        return part("Challenge", challenge.text, *hints)
    solved = setup.scenario.replace(**challenge.solution)
    solution = el("a", slider_values(setup, solved) or "open it", href=setup.model.link(solved))
    shown = el("p", "One solution: ", solution), equations(setup, solved)
    return part("Challenge", challenge.text, *hints, *shown)


def _answered(step: Step) -> list[Markup | None]:
    keys = [
        part("What happens", step.takeaway),
        part("A good explanation", step.answer),
        part("Common misconception", step.misconception),
    ]
    return [
        part("Predict", step.predict, _choices(step, marked=True) if step.options else None),
        part("Try", step.try_it),
        _solved(step.challenge, step.setup) if step.challenge and step.setup else None,
        part("Explain", step.explain),
        el("div.key", *keys) if any(keys) else None,
    ]


def _start(setup: Setup) -> list[Markup | None]:
    values = slider_values(setup, setup.scenario)
    return [
        el("p.length", f"Starts at {values}.") if values else None,
        equations(setup, setup.scenario),
    ]


def _steps(lesson: Lesson, parts: Callable[[Step], list[Markup | None]]) -> list[Markup]:
    return [
        el(
            "section",
            el("h2", el("a", f"{i}. ", *inline(step.title), href=f"{address(lesson)}#{i}")),
            prose(step.text),
            *(_start(step.setup) if step.setup else ()),
            *parts(step),
            data_step=step.id,
        )
        for i, step in enumerate(lesson.steps, start=1)
    ]


def worksheet(lesson: Lesson) -> Markup:
    # The browser fills in the address and its QR code, since only it knows the server's name.
    where = el(
        "figure.where",
        el("img", alt="QR code of the lesson"),
        el("figcaption"),
        data_address=address(lesson),
    )
    return el(
        "div.reading.handout",
        el("p.screen-only", button("Print", "print", primary=True)),
        where,
        el("p.blank", "Name:"),
        *opening(lesson),
        *_steps(lesson, _to_fill_in),
    )


def worksheet_page(lesson: Lesson) -> Markup:
    return reading_page(LESSONS_PATH, worksheet(lesson), f"{lesson.title}, worksheet")


def _class_answers(lesson: Lesson) -> Markup:
    """assets/lessons/class.js fills it."""
    label = "Drop the students' downloaded answers on this page, or choose them: "
    return el(
        "div.class-answers.screen-only",
        el("h3", "Your class's answers"),
        el("p", el("label", label, el("input", type="file", multiple="", accept=".html,.htm"))),
        el("p.length", "They are read in this browser, and not sent or kept."),
        el("div", role="status"),
        button("Download as CSV", "class-table", hidden=True),
        el("div.by-step"),
        data_class=lesson.id,
    )


def teachers_page(lesson: Lesson) -> Markup:
    source = f"/_live/lessons/{lesson.id}/source"
    tools = el(
        "p.screen-only",
        button("Print", "print", primary=True),
        el("a.button", "Open the lesson", href=address(lesson)),
        el("a.button", "Worksheet", href=address(lesson, "worksheet")),
        el("a.button", "Download it to adapt", href=source, download=f"{lesson.id}.md"),
    )
    content = el(
        "div.reading.handout",
        tools,
        el("p.length", "Teacher's page, with answers"),
        *opening(lesson),
        part("Teaching it", lesson.teaching),
        _class_answers(lesson),
        *_steps(lesson, _answered),
    )
    return reading_page(LESSONS_PATH, content, f"{lesson.title}, for teachers")
