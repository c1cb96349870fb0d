"""A half-done answer does not pass, and a challenge that cannot be met is reported."""

import pytest

from coexist_core.lessons.reader import read_lesson
from coexist_core.lessons.shelf import all_lessons

LESSONS = all_lessons(None).lessons
STEP = "# T\n\n## One\n\nlink: /?sigma=0\nsliders: b1\n\n"


def run(analysis, scenario):
    return analysis(scenario)


@pytest.mark.parametrize(("one", "two"), [("N1/(N1+0.05*N2)", "1"), ("1", "N2/(N2+0.05*N1)")])
def test_interference_on_one_species_is_not_enough(one, two):
    step = LESSONS["lotka-volterra"].steps[-1]
    text = f"dN1/dt=N1*({one}-(N1+0.6*N2)/100);dN2/dt=N2*({two}-(N2+0.5*N1)/100)"
    missed = step.challenge.missed(step.setup.scenario.replace(eq=text), run)
    assert missed.startswith("N₁ can still" if one == "1" else "N₂ can still")


@pytest.mark.parametrize(
    ("lesson", "number"), [("lotka-volterra", 4), ("phase-plane", 6), ("noise", 6)]
)
def test_one_of_two_needed_sliders_is_not_enough(lesson, number):
    challenge = LESSONS[lesson].steps[number - 1].challenge
    assert len(challenge.solution) == 2
    for name, value in challenge.solution.items():
        assert challenge.missed(challenge.start.replace(**{name: value}), run)


def test_a_draw_counts_only_in_a_step_that_has_chance():
    calm, noisy = LESSONS["phase-plane"].steps[1].setup, LESSONS["seed-counts"].steps[4].setup
    assert [each.as_moved(each.scenario.replace(seed=7))["seed"] for each in (calm, noisy)] == [
        1,
        7,
    ]


@pytest.mark.parametrize(
    ("goal", "doubted"),
    [
        ("equilibria.equilibria[2].kind is stabel", True),
        ("equilibria.equilibria.count is 4", False),
    ],
)
def test_a_goal_with_no_solution_is_searched_for_one(goal, doubted):
    (step,) = read_lesson("t", f"{STEP}### Challenge\n\ngoal: {goal}\n\nGo.").steps
    assert ["meets the goal" in why for _, why in step.doubts(run)] == [True] * doubted


@pytest.mark.parametrize("marks", [("1.", "2."), ("a)", "b)"), ("", ""), ("    -", "    -")])
def test_choices_may_be_numbered(marks):
    text = "{}### Predict\n\nWell?\n\n{} [ ] No\n{} [x] Yes\n".format(STEP, *marks)
    (step,) = read_lesson("t", text).steps
    assert (step.predict, [(o.text, o.right) for o in step.options]) == (
        "Well?",
        [("No", False), ("Yes", True)],
    )
