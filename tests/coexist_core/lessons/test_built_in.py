"""The built-in lessons against the engine."""

import re

import pytest

from coexist_core.lessons.shelf import all_lessons
from coexist_core.schema.links import write_query

SHELF = all_lessons(None)
STEPS = {f"{name}/{s.id}": s for name, lesson in SHELF.lessons.items() for s in lesson.steps}
each_step = pytest.mark.parametrize("step", STEPS.values(), ids=STEPS)


def numbers(text):
    text = re.sub(r"[Ss]pecies [12]|95% interval|[a-z]+[12]+\b|\[-?\d+\]", "", text)
    found = re.findall(r"-?\d+(?:,\d{3})*(?:\.\d+)?(?:e-\d+)?%?", text.replace("−", "-"))
    return {(float(n.rstrip("%").replace(",", "")), n.endswith("%")) for n in found}


def test_there_are_thirteen_whole_lessons():
    assert (len(SHELF.lessons), SHELF.faults) == (13, [])
    for lesson in SHELF.lessons.values():
        assert lesson.aims
        assert lesson.teaching
        assert lesson.minutes <= 50
        assert 5 <= len(lesson.steps) <= 8
        assert any(step.challenge for step in lesson.steps)
    for step in STEPS.values():
        assert step.try_it or (step.challenge.hints and step.challenge.solution)
        assert all((step.options, step.explain, step.takeaway, step.answer, step.misconception))
        assert step.facts


@each_step
def test_the_engine_agrees_with_the_step(step):
    assert list(step.doubts(lambda analysis, scenario: analysis(scenario))) == []


@each_step
def test_every_number_in_the_text_is_among_those_checked(step):
    texts = [step.text, step.predict, step.try_it, step.explain, step.takeaway, step.answer]
    texts += [step.misconception, *(option.text for option in step.options)]
    checked = [write_query(step.setup.scenario), *(fact.text for fact in step.facts)]
    if step.challenge:
        texts += [step.challenge.text, *step.challenge.hints]
        checked += [goal.claim.target for goal in step.challenge.goals]
    # The ends of a scale, as in "at 0 they use different resources", claim no result.
    ends = numbers("0 1 -1")
    assert numbers(" ".join(texts)) - numbers(" ".join(checked)) - ends == set()


@pytest.mark.parametrize("step", [s for s in STEPS.values() if s.challenge], ids=lambda s: s.id)
def test_a_solution_lies_on_its_sliders(step):
    solution = dict(step.challenge.solution)
    schema = step.setup.scenario.replace(**solution).schema
    solution.pop("eq", None)
    for name, value in solution.items():
        slider = schema.parameter(name).slider
        assert slider.low <= float(value) <= slider.high
        notches = (float(value) - slider.low) / slider.step
        assert slider.log or notches == pytest.approx(round(notches))
