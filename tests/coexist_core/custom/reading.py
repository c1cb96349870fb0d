"""What a typed text is read as, and what its question's buttons make of it."""

import numpy as np
import pytest

from coexist_core import InputError
from coexist_core.custom.language.system import understand


def rates(text, state, **values):
    """Each variable's rate, or its next value. `values` stand in for those of the text."""
    system = understand(text)
    parameters = [values.get(each.name.key, each.value) for each in system.constants]
    found = system.formulas.tape.work_out(system.formulas.outputs, [*state, 0, 0, 0, *parameters])
    return [float(found[output]) for output in system.formulas.outputs]


def assert_reads_as(text, by_hand, **values):
    """`by_hand` takes the variables, and gives what the equations should."""
    size = len(understand(text).variables)
    for state in np.random.default_rng(0).uniform(0.1, 3, (5, size)):
        expected = np.atleast_1d(by_hand(*state)).tolist()
        assert rates(text, state, **values) == pytest.approx(expected, rel=1e-12), text


def sliders(text):
    return {each.name.spelling: each.value for each in understand(text).constants}


def place_of(text):
    with pytest.raises(InputError) as caught:
        understand(text)
    return caught.value.place


def mistake(text):
    """The marked text, the advice, and what could replace the marked text."""
    place = place_of(text)
    return text[place["start"] : place["end"]], place["advice"], list(place["choices"])


def answers(text):
    """The text after a click on each button, in their order."""
    place = place_of(text)
    before, after = text[: place["start"]], text[place["end"] :]
    return [
        *(before + choice + after for choice in place["choices"]),
        *(f"{text}\n{line}" for line in place["additions"]),
    ]
