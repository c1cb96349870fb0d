"""The textbook audit's models as typed and in one other set of units, and the audit's own teeth."""

from dataclasses import replace
from functools import cache
from types import SimpleNamespace

import numpy as np
import pytest

from benchmarks.audit.textbook import stability
from benchmarks.audit.textbook.answers import doubts, outcome_of
from benchmarks.audit.textbook.models import MODELS
from benchmarks.audit.textbook.record import point
from benchmarks.audit.textbook.report import MOST_UNDECIDED
from benchmarks.audit.textbook.rescaling import Units
from benchmarks.audit.textbook.verdicts import faults_of, trials

NAMED = {model.name: model for model in MODELS}


@cache
def tried(name):
    return trials(NAMED[name], seed=1, rescalings=1)


@pytest.mark.parametrize("name", NAMED)
def test_no_verdict_is_wrong_in_any_units(name):
    assert [str(trial) for trial in tried(name) if trial.status == "wrong"] == []


def test_few_models_are_undecided():
    undecided = [name for name in NAMED if any(t.status == "undecided" for t in tried(name))]
    assert len(undecided) <= MOST_UNDECIDED, undecided


@pytest.mark.parametrize("name", NAMED)
def test_a_recorded_answer_fits_its_python_equations(name):
    model = NAMED[name]
    assert outcome_of(model, model.attractors) == model.outcome
    for at in (np.array(a.at) for a in model.attractors if any(a.at)):
        assert stability.residual(model, at) < 1e-5
        assert stability.return_rate(model, at) > 1


def test_simulation_doubts_a_false_record():
    budworm = NAMED["spruce budworm"]
    assert doubts(budworm, seed=1) == []
    false = replace(budworm, attractors=[point(2000), budworm.attractors[1]])
    assert doubts(false, seed=1) == ["also point at (683.3752)", "never point at (2000)"]


@pytest.mark.parametrize(
    ("outcome", "stocks", "faults"),
    [
        ("species1-wins", [6, 0], set()),
        ("both-lost", [6, 0], {"outcome"}),
        ("species1-wins", [6], {"attractors"}),
        ("species1-wins", [6.01, 0], {"place", "residual"}),
        ("species1-wins", [4, 0], {"place", "stability"}),
        ("undecided", [], {"undecided"}),
    ],
)
def test_the_audit_names_what_is_wrong_with_a_verdict(outcome, stocks, faults):
    points = [SimpleNamespace(kind="point", present=(1,) if n else (), low=(n,)) for n in stocks]
    verdict = SimpleNamespace(outcome=outcome, attractors=points, outcome_with_noise=None)
    found = faults_of(NAMED["quota below the sustainable yield"], Units((1e-3,)), verdict)
    assert {fault.kind for fault in found} == faults
