"""From a lesson's text to a `Lesson`. docs/lesson-files.md describes the format."""

import re
import unicodedata
from collections.abc import Container, Iterator

from coexist_core.catalogue import locate
from coexist_core.errors import InputError, quoted, unknown
from coexist_core.lessons.claims import Claim
from coexist_core.lessons.lesson import Challenge, Fact, Goal, Lesson, Option, Setup, Step
from coexist_core.lessons.outline import LessonError, Line, Section, at, outline
from coexist_core.schema.fields import Choice, Parameter, Switches, Text, Toggle, spelt
from coexist_core.schema.numerals import clean

FORMAT = 1
"""Written as ``format: 1``. A file without that line is format 1."""
MOST_STEPS = 40

_MINUTES = Parameter(name="minutes", label="", default=1, low=1, high=600, whole=True)
_PARTS = (
    *("predict", "try", "challenge", "hint", "explain", "takeaway"),
    *("answer", "misconception", "checks"),
)
_OPTION = re.compile(r" ?[-*+•]\s+\[([ xX]?)\]\s*(\S.*)")
_NUMBERED = re.compile(r"\s*(?:\(?\w{1,2}[.)]|[-*+•])?\s*\[([ xX]?)\](?!\()\s*(\S.*)")
"""Other ways to write a choice, such as "1. [x] Yes"."""
_FACT = re.compile(r"(?:[-*+•]\s+)?(?:with\s+(?P<changes>\S+):\s+)?(?P<claim>.+)", re.IGNORECASE)


def slug(title: str) -> str:
    """A title or a file's name as part of an address."""
    return "-".join(re.findall(r"[^\W_]+", unicodedata.normalize("NFKC", title).lower()))


def _names(text: str, known: Container[str] = ()) -> tuple[str, ...]:
    return tuple(
        dict.fromkeys(filter(None, (spelt(w, known) for w in re.findall(r"[^\s,;]+", text))))
    )


def _changes(text: str) -> dict[str, str]:
    pairs = (part.partition("=") for part in text.split("&"))
    # In the names of a typed model, letter case counts.
    return {n.strip() if n.strip().startswith("p_") else clean(n): v.strip() for n, _, v in pairs}


def _setup(settings: dict[str, list[Line]]) -> Setup | None:
    if not settings["link"]:
        for line, _ in settings["sliders"] + settings["panels"] + settings["veil"]:
            raise LessonError(line, "This step needs a “link:” line to say which model it shows.")
        return None
    line, link = settings["link"][0]
    with at(line):
        model, query = locate(link.strip("<>"))
        scenario = model.read(query)
    sliders: tuple[str, ...] = ()
    for line, text in settings["sliders"]:
        schema = scenario.schema
        sliding = (f for f in schema.settings if isinstance(f, Parameter) and f.slider)
        controls = (*schema.parameters, *schema.compounds, *sliding)
        known = [f.name for f in controls if isinstance(f, Parameter | Choice | Toggle | Text)]
        sliders = _names(text, known)
        for name in sliders:
            if name not in known:
                raise LessonError(line, str(unknown("slider", name, known)))
    panels = ("verdict", *scenario["panels"][:1])
    for line, text in settings["panels"]:
        panels, field = _names(text), model.schema.field("panels")
        assert isinstance(field, Switches)
        for name in panels:
            if name not in ("verdict", *field.options):
                raise LessonError(line, str(unknown("panel", name, ("verdict", *field.options))))
    cards = [name for name in panels if name != "verdict"]
    veiled: tuple[str, ...] = ()
    for line, text in settings["veil"]:
        veiled = _names(text)
        for name in veiled:
            if name not in panels:
                raise LessonError(line, str(unknown("panel in this step", name, panels)))
    scenario = scenario.replace(panels=cards, projector="off", embed=False, lock=())
    return Setup(model, scenario, sliders, panels, veiled)


def _prediction(section: Section) -> tuple[str, tuple[Option, ...]]:
    others = {text: _NUMBERED.fullmatch(text.rstrip()) for _, text in section.lines}
    ticks = [found for found in others.values() if found]
    if any(found[1].strip() for found in ticks) and not any(map(_OPTION.match, others)):
        asked = "\n".join(text for _, text in section.lines if not others[text]).strip()
        return asked, tuple(Option(found[2], bool(found[1].strip())) for found in ticks)
    question: list[str] = []
    options: list[Option] = []
    for line, text in section.lines:
        if found := _OPTION.fullmatch(text.rstrip()):
            if any(option.text == found[2] for option in options):
                raise LessonError(line, "This choice is given twice.")
            options.append(Option(found[2], bool(found[1].strip())))
        elif options and text.strip():
            raise LessonError(line, "Put the question first, then each choice on one line.")
        else:
            question.append(text)
    if options and not any(option.right for option in options):
        raise LessonError(section.line, "Mark the right choice with [x].")
    return "\n".join(question).strip(), tuple(options)


def _challenge(section: Section, hints: list[Section], setup: Setup | None) -> Challenge:
    settings = section.take_settings("solution", repeated="goal")
    if setup is None or not setup.sliders:
        raise LessonError(section.line, "A challenge needs a step with “link:” and “sliders:”.")
    if not settings["goal"]:
        raise LessonError(section.line, "A challenge needs a “goal:” line under its heading.")
    goals = []
    for line, text in settings["goal"]:
        claim, _, otherwise = text.partition("|")
        with at(line):
            goals.append(
                Goal(Claim.read(setup.model, claim, setup.scenario.schema), otherwise.strip())
            )
    solution: dict[str, str] = {}
    for line, text in settings["solution"]:
        solution = _changes(text)
        with at(line):
            setup.scenario.replace(**solution)
            for name in solution.keys() & setup.scenario.schema.fields.keys() - set(setup.sliders):
                raise InputError(f"The solution sets {name}, which is not among the sliders.")
    return Challenge(
        section.text,
        setup.scenario,
        setup.sliders,
        tuple(goals),
        solution,
        tuple(hint.text for hint in hints),
        section.line,
    )


def _facts(section: Section, setup: Setup | None) -> Iterator[Fact]:
    if setup is None:
        raise LessonError(section.line, "Checks need a step with a “link:” line.")
    for line, text in section.lines:
        if found := _FACT.fullmatch(text.strip()):
            with at(line):
                changes = _changes(found["changes"]) if found["changes"] else {}
                scenario = setup.scenario.replace(**changes)
                claim = Claim.read(setup.model, found["claim"], scenario.schema)
            yield Fact(scenario, claim, text.strip().lstrip("-*+• "), line)


def _text(parts: dict[str, list[Section]], name: str) -> str:
    return parts[name][0].text if parts[name] else ""


def _step(section: Section) -> Step:
    setup = _setup(section.take_settings("link", "sliders", "panels", "veil"))
    parts = section.named_parts(_PARTS, repeated="hint")
    if parts["hint"] and not parts["challenge"]:
        raise LessonError(parts["hint"][0].line, "A hint needs a challenge in the same step.")
    if setup and setup.veiled and not parts["predict"]:
        raise LessonError(section.line, "This step veils a panel, but asks for no prediction.")
    predict, options = _prediction(parts["predict"][0]) if parts["predict"] else ("", ())
    return Step(
        id=slug(section.title) or "step",
        title=section.title,
        setup=setup,
        text=section.text,
        predict=predict,
        options=options,
        try_it=_text(parts, "try"),
        challenge=next((_challenge(c, parts["hint"], setup) for c in parts["challenge"]), None),
        explain=_text(parts, "explain"),
        takeaway=_text(parts, "takeaway"),
        answer=_text(parts, "answer"),
        misconception=_text(parts, "misconception"),
        facts=tuple(fact for checks in parts["checks"] for fact in _facts(checks, setup)),
    )


def read_lesson(name: str, text: str) -> Lesson:
    """Raises `LessonError` at the first fault."""
    head, sections = outline(text)
    settings = head.take_settings("format", "minutes")
    for line, value in settings["format"]:
        if value != str(FORMAT):
            newer = "the file may be for a newer Coexist"
            raise LessonError(line, f"format must be {FORMAT}, not {quoted(value)}: {newer}.")
    minutes = None
    for line, value in settings["minutes"]:
        with at(line):
            minutes = int(_MINUTES.accept(value) or 0)
    parts = head.named_parts(("aims", "teaching"))
    if not sections:
        raise LessonError(head.line, "The lesson has no steps. Start one with “## ” and a title.")
    if len(sections) > MOST_STEPS:
        raise LessonError(sections[MOST_STEPS].line, f"A lesson may have {MOST_STEPS} steps.")
    steps: dict[str, Step] = {}
    for section in sections:
        step = _step(section)
        if steps.setdefault(step.id, step) is not step:
            reason = "Students' answers are kept by a step's title, so each must differ."
            raise LessonError(section.line, f"Two steps are called {quoted(step.title)}. {reason}")
    return Lesson(
        id=name,
        title=head.title,
        minutes=minutes,
        text=head.text,
        aims=_text(parts, "aims"),
        teaching=_text(parts, "teaching"),
        steps=tuple(steps.values()),
        source=text,
    )
